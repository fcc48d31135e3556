// Finds the project's file behind a module's exports, to tell whether Liveseam should have compiled it.
import { isFileId, isInPackage, withoutQuery } from '@liveseam/protocol';
import { idOfFile } from './ids';
import { nodeSystem } from './system';

export const isProjectSource = (id: string): boolean =>
  isFileId(id) && !isInPackage(id) && /\.([cm]?[jt]s|[jt]sx)$/.test(withoutQuery(id));

/**
 * `cache` is the host's `require.cache`, and `id` is where an import led, if that is known. The exports may be another
 * library's mock of that module, so the id is trusted only for a native namespace. Other exports are sought in `cache`.
 */
export function projectFileBehind(
  exports: object,
  id: string | undefined,
  cache: NodeJS.Dict<{ exports: unknown }>,
): string | undefined {
  if (id !== undefined && nodeSystem.isNamespace(exports)) return isProjectSource(id) ? id : undefined;
  const isBehind = (path: string): boolean => !isInPackage(path) && cache[path]?.exports === exports;
  const paths = (Reflect.ownKeys(cache) as string[]).filter(isBehind).map(idOfFile);
  return paths.find(isProjectSource);
}
