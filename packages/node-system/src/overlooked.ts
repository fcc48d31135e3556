// Finds the project's file behind a module's exports, to tell whether Liveseam should have compiled it.
import { isFileId, isInPackage, withoutQuery } from '@liveseam/protocol';
import { idOfFile, pathOf } from './ids';
import { loadCompiler } from './inspector';
import { nodeSystem } from './system';

export const isProjectSource = (id: string): boolean =>
  isFileId(id) && !isInPackage(id) && /\.([cm]?[jt]s|[jt]sx)$/.test(withoutQuery(id));

/**
 * `id` is where an import led, if that is known. The exports may be another
 * library's mock of that module, so the id is trusted only for a native namespace. Other exports are sought in the
 * cache.
 */
function projectFileBehind(exports: object, id: string | undefined): string | undefined {
  if (id !== undefined && nodeSystem.isNamespace(exports)) return isProjectSource(id) ? id : undefined;
  const { cache } = require;
  const isBehind = (path: string): boolean => !isInPackage(path) && cache[path]?.exports === exports;
  const paths = (Reflect.ownKeys(cache) as string[]).filter(isBehind).map(idOfFile);
  return paths.find(isProjectSource);
}

/** Fills `SetUp.overlookedFile`. `isLeftOut` tells whether an option or a comment keeps a file from being compiled. */
export function overlookedFile(
  exports: object,
  id: string | undefined,
  isLeftOut = (file: string): boolean => loadCompiler().isLeftOut(pathOf(file)),
): string | undefined {
  const file = projectFileBehind(exports, id);
  return file === undefined || isLeftOut(file) ? undefined : file;
}
