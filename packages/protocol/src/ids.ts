// An id is the one name by which every part of Liveseam knows a module: `node:fs`, `virtual:` and a name, or
// a file's absolute path. Windows spells one path in many ways, and Node and Vite choose differently, so an id
// always has forward slashes and a capital drive letter. A query or a hash makes another module, and is part of its id.

/** The part of `node:path` that distinguishes Windows from other systems. Tests pass `path.win32`. */
export interface PathStyle {
  sep: string;
}

const VIRTUAL = 'virtual:';
const ADDRESS = 'address:';

export const withForwardSlashes = (path: string, { sep }: PathStyle): string =>
  sep === '/' ? path : path.replaceAll(sep, '/');

/** The id of the file at this path. Any other id comes back as it is. */
export function idOfPath(path: string, style: PathStyle): string {
  if (style.sep === '/' || !/^([a-z]:[\\/]|[\\/])/i.test(path)) return path;
  const withoutLongPrefix = withForwardSlashes(path, style)
    .replace(/^\/\/\?\/UNC\//i, '//')
    .replace(/^\/(\/\?\/)?(?=[a-z]:\/)/i, '');
  return withoutLongPrefix.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** Whether a file belongs to an installed package, and not to the project. Takes an id, a URL or a system's path. */
export const isInPackage = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** Whether a module is anything but a file of the project: in a package, built in, virtual, or served by a loader. */
export const isPackage = (id: string): boolean => /^(node|virtual|address):/.test(id) || isInPackage(id);

/** The folder of the installed package that holds the file, such as `/app/node_modules/@scope/name`. */
export const packageOf = (file: string | undefined): string | undefined =>
  file?.match(/^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/s)?.[0];

export const isFileId = (id: string): boolean => /^(\/|[A-Z]:\/)/.test(id);

/**
 * The path under which Node keeps the module. Node tells `c:` from `C:` and would load a file once for each, so
 * the drive is spelt as in `nearbyPath`, a path that Node itself gave.
 */
export function pathOfId(id: string, { sep }: PathStyle, nearbyPath: string): string {
  if (sep === '/' || !isFileId(id)) return id;
  const drive = nearbyPath.slice(0, 2);
  return (id.startsWith(drive.toUpperCase()) ? drive + id.slice(2) : id).replaceAll('/', sep);
}

/**
 * The id of a file that is imported with a query or a hash. A path may itself contain `?` and `#`, so the separator is
 * NUL, the one character that no path can contain.
 */
export const withQuery = (file: string, query: string): string => (query === '' ? file : `${file}\0${query}`);

/** The query and hash that `withQuery` added, if any. Vite's virtual ids start with a NUL, which is no separator. */
export function queryIn(id: string): string {
  const at = id.indexOf('\0');
  return at > 0 && isFileId(id) ? id.slice(at + 1) : '';
}

export function withoutQuery(id: string): string {
  const query = queryIn(id);
  return query === '' ? id : id.slice(0, -query.length - 1);
}

/** The id of the folder that holds a file or a folder. Empty above the root. */
export const folderOf = (id: string): string => id.slice(0, Math.max(withoutQuery(id).lastIndexOf('/'), 0));

/** The folder and all above it, nearest first. `parentOf` is `folderOf` for an id, and Node's `dirname` for a path. */
export function foldersUpFrom(folder: string, parentOf: (folder: string) => string): string[] {
  const parent = parentOf(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent, parentOf)];
}

/** The folders that hold an id, nearest first, without the root. */
export const foldersAbove = (id: string): string[] =>
  foldersUpFrom(folderOf(id), folderOf).filter((folder) => folder.includes('/'));

/** Where a relative path leads from a file, whether or not anything is there. */
export function followPath(path: string, importer: string): string {
  const parts = folderOf(importer).split('/');
  for (const part of path.split('/')) {
    if (part === '..') parts.length = Math.max(parts.length - 1, 1);
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

/** The id of a module that does not exist. */
export const virtualId = (specifier: string, importer: string): string =>
  VIRTUAL + (/^\.\.?\//.test(specifier) ? followPath(specifier, importer) : specifier);

export const isVirtualId = (id: string): boolean => id.startsWith(VIRTUAL);

/** The path or name that a virtual module would have. Any other id comes back as it is. */
export const withoutVirtual = (id: string): string => (isVirtualId(id) ? id.slice(VIRTUAL.length) : id);

/**
 * The id of a URL that is not a file's. A user's loader may serve `virtual:` URLs, so those get a prefix that keeps
 * them apart from our own virtual ids.
 */
export const idOfAddress = (url: string): string =>
  isVirtualId(url) || url.startsWith(ADDRESS) ? ADDRESS + url : url;

export const addressOfId = (id: string): string => (id.startsWith(ADDRESS) ? id.slice(ADDRESS.length) : id);
