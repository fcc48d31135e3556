// Finds the project's file behind a module's exports, to tell whether Liveseam should have compiled it.
import { isFileId, withoutQuery } from '@liveseam/protocol';
import { idOfFile } from './ids';
import { nodeSystem } from './system';

export const isProjectSource = (id: string): boolean =>
  isFileId(id) && !id.includes('/node_modules/') && /\.([cm]?[jt]s|[jt]sx)$/.test(withoutQuery(id));

/**
 * `cache` is the host's `require.cache`, and `id` is where an import led, if that is known. Another library's mock
 * may have taken that module's place, so the id alone counts only for a native namespace.
 */
export function projectFileBehind(
  exports: object,
  id: string | undefined,
  cache: NodeJS.Dict<{ exports: unknown }>,
): string | undefined {
  if (id !== undefined && nodeSystem.isNamespace(exports)) return isProjectSource(id) ? id : undefined;
  const isBehind = (path: string): boolean =>
    !path.includes('node_modules') && cache[path]?.exports === exports;
  const paths = (Reflect.ownKeys(cache) as string[]).filter(isBehind).map(idOfFile);
  return paths.find(isProjectSource);
}
