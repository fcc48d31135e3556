// Tells which copy of a file is importing. Bun gives a plugin the importer's path without its query, which is the same
// for all copies. So each copy announces its URL just before: through an extra first import, its introduction, or
// through the runtime before an `import()`.
import { idOfUrl, pathOf } from '@liveseam/node-system';
import { fileOf, urlOfPath } from './bun';

export const INTRODUCTION = 'liveseam:from/';

/** By file: the URL of the instance whose static imports are resolving. */
const linking = new Map<string, string>();
/** By file: the URL of the instance that is about to call `import()`. */
const calling = new Map<string, string>();
const filesWithCopies = new Set<string>();

/** Call it as a module loads. Notes whether it is a copy, and returns whether its file has had any copy. */
export function hasCopies(path: string): boolean {
  const file = fileOf(path);
  if (file !== path) filesWithCopies.add(file);
  return filesWithCopies.has(file);
}

/** Adds the introduction on the first line, so that every line keeps its number. */
export function withIntroduction(source: string, path: string): string {
  const specifier = INTRODUCTION + encodeURIComponent(urlOfPath(path));
  return `import ${JSON.stringify(specifier)};${source.replace(/^\uFEFF?#!/, '//')}`;
}

export function noteIntroduction(specifier: string): void {
  const url = decodeURIComponent(specifier.slice(INTRODUCTION.length));
  linking.set(pathOf(idOfUrl(url)), url);
}

export const noteImportCall = (url: string): void => void calling.set(pathOf(idOfUrl(url)), url);

export function importerUrl(file: string, isStatic: boolean): string {
  const url = (isStatic ? linking : calling).get(file);
  if (!isStatic) calling.delete(file);
  return url ?? urlOfPath(file);
}
