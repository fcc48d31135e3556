// Converts Node's paths and URLs to ids, and back. Every path that comes from Node goes through `idOfFile`, and every
// id that goes to Node goes through `pathOf`.
import {
  addressOfId,
  idOfAddress,
  idOfPath,
  isFileId,
  pathOfId,
  type PathStyle,
  queryIn,
  remember,
  withoutQuery,
} from '@liveseam/protocol';

// Not through require, which a test may have mocked, and taken now, before a test can spy on them.
const style: PathStyle = { sep: process.getBuiltinModule('node:path').sep };
const { isBuiltin } = process.getBuiltinModule('node:module');
const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url');

/** On Windows, the first path that Node gave us on each drive. It tells whether Node spells that drive `c:` or `C:`. */
const pathsOnDrives = new Map<string, string>();
const idsOfUrls = new Map<string, string>();

export function idOfFile(path: string): string {
  if (path[1] === ':') remember(pathsOnDrives, path[0]!.toUpperCase(), () => path);
  return idOfPath(path, style);
}

/** The file behind an id, whatever its query. */
export const pathOf = (id: string): string =>
  pathOfId(withoutQuery(id), style, pathsOnDrives.get(id[0]!) ?? id);

/** A file's id, whatever query the URL has; or the id of any other URL. */
export function idOfUrl(url: string): string {
  if (!url.startsWith('file:')) return idOfAddress(url);
  // This is asked several times for each module and each import, and parsing a URL is slow.
  const read = (): string => idOfFile(fileURLToPath(url));
  return idsOfUrls.get(url) ?? remember(idsOfUrls, url.replace(/[?#].*/, ''), read);
}

export const urlOfId = (id: string): string =>
  isFileId(id) ? pathToFileURL(pathOf(id)).href + queryIn(id) : addressOfId(id);

/** Bun counts these among the built-ins too, but they have no name with `node:`. */
const BUNS_OWN = /^(bun(:|$)|ws$|undici$)/;

export const builtinId = (specifier: string): string | undefined =>
  specifier[0] !== '.' && isBuiltin(specifier) && !BUNS_OWN.test(specifier)
    ? `node:${specifier.replace(/^node:/, '')}`
    : undefined;
