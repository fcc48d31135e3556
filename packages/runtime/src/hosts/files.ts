// The part of a host that is the same wherever modules are files and Node is underneath.
import { type ExportList, type Inspector, remember } from '@liveseam/protocol';
import type { Host, Origin } from '../host';
import type { Scope } from '../scope';

// Not through require, which a test may have mocked, and taken now, before a test can spy on them.
const { getBuiltinModule, stderr } = process;
const nodeProcess = process;
const { existsSync, readFileSync, readdirSync } = getBuiltinModule('node:fs');
const { basename, dirname, extname, isAbsolute, join, resolve } = getBuiltinModule('node:path');
const { builtinModules, isBuiltin } = getBuiltinModule('node:module');
const { isModuleNamespaceObject } = getBuiltinModule('node:util').types;
export const { fileURLToPath, pathToFileURL } = getBuiltinModule('node:url');
export { existsSync, isAbsolute };

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx', '.json'];

export const builtinId = (specifier: string): string | undefined =>
  specifier[0] !== '.' && isBuiltin(specifier) ? `node:${specifier.replace(/^node:/, '')}` : undefined;

const paths = new Map<string, string>();

/** A file's path, whatever query the URL has; any other URL as it is. */
export function idOfUrl(url: string): string {
  // Asked several times for each module and each import, and parsing a URL is slow.
  return url.startsWith('file:') ? remember(paths, url.replace(/[?#].*/, ''), () => fileURLToPath(url)) : url;
}

export const urlOfId = (id: string): string => (isAbsolute(id) ? pathToFileURL(id).href : id);

export const virtualId = (specifier: string, { file }: Origin): string =>
  `virtual:${/^\.\.?\//.test(specifier) ? resolve(dirname(file), specifier) : specifier}`;

function* foldersAbove(file: string): Generator<string> {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) yield folder;
}

function entriesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function manualMockOf(id: string, specifier: string, from: Origin): string | undefined {
  const name = (id.startsWith('node:') ? id : specifier).replace(/^node:/, '');
  const isNamed =
    !/^[./#]/.test(specifier) && (!isAbsolute(id) || id.includes('node_modules') || !specifier.includes('/'));
  const roots = [...foldersAbove(from.file)].filter((folder) => existsSync(join(folder, 'package.json')));
  const stems = [
    ...(isAbsolute(id) ? [join(dirname(id), '__mocks__', basename(id, extname(id)))] : []),
    ...(isNamed
      ? [...roots, nodeProcess.cwd()].flatMap((root) =>
          [name, `${name}/index`].map((each) => join(root, '__mocks__', each)),
        )
      : []),
  ];
  const candidates = stems.flatMap((stem) =>
    [extname(id), '', ...EXTENSIONS].map((extension) => stem + extension),
  );
  return candidates.find((file) => extname(file) !== '' && existsSync(file) && entriesIn(file).length === 0);
}

function neighbours(specifier: string, from: Origin): string[] {
  if (!specifier.startsWith('.')) {
    const packages = [...foldersAbove(from.file)].flatMap((folder) => {
      const scope = specifier.startsWith('@') ? `${specifier.split('/')[0]}/` : '';
      return entriesIn(join(folder, 'node_modules', scope)).map((name) => scope + name);
    });
    return [
      ...packages,
      ...builtinModules.map((name) => (specifier.startsWith('node:') ? `node:${name}` : name)),
    ];
  }
  // Down to the first part of the path that does not exist.
  const parts = specifier.split('/');
  const at = parts.findIndex(
    (_, index) => !existsSync(resolve(dirname(from.file), ...parts.slice(0, index + 1))),
  );
  const index = at < 0 ? parts.length - 1 : at;
  const names = entriesIn(resolve(dirname(from.file), ...parts.slice(0, index)));
  const spellings = extname(specifier)
    ? names
    : names.flatMap((name) => [name, basename(name, extname(name))]);
  return spellings.map((name) => parts.with(index, name).join('/')).filter((path) => path !== specifier);
}

const builtinFamilies = new Map<string, object[]>();

function builtinsAt(specifier: string): object[] {
  const name = builtinId(specifier)?.slice('node:'.length);
  // These two are globals as well, and a spy on a global must be on the object itself.
  if (name === undefined || name === 'process' || name === 'console') return [];
  return remember(builtinFamilies, name, () => {
    const family = [name, ...builtinModules.filter((each) => each.startsWith(`${name}/`))];
    return family.map((each) => getBuiltinModule(`node:${each}`)!);
  });
}

type FileHost = Required<
  Pick<
    Host,
    | 'virtualId'
    | 'exportsOf'
    | 'outlineOf'
    | 'mayBeThenable'
    | 'manualMockOf'
    | 'neighbours'
    | 'builtinsAt'
    | 'isNamespace'
    | 'flowStorage'
    | 'env'
    | 'warn'
  >
>;

/** `inspector` is asked only when needed, since it may have to load Babel. */
export function fileHost(inspector: () => Inspector): FileHost {
  const exportsOf = (id: string): ExportList | undefined => {
    if (id.startsWith('node:'))
      return { format: 'commonjs', names: Object.keys(getBuiltinModule(id) ?? {}), stars: [] };
    return isAbsolute(id) ? inspector().exportsOf(id) : undefined;
  };
  return {
    virtualId,
    exportsOf,
    outlineOf: (id, force) => (isAbsolute(id) ? inspector().outlineOf(id, force) : undefined),
    mayBeThenable: (id) =>
      isAbsolute(id) &&
      !id.includes('node_modules') &&
      /\bthen\b(?<!\.then)|export\s*\*/.test(readFileSync(id, 'latin1')),
    manualMockOf,
    neighbours,
    builtinsAt,
    isNamespace: isModuleNamespaceObject,
    flowStorage: () => new (getBuiltinModule('node:async_hooks').AsyncLocalStorage)<Scope>(),
    env: (name) => nodeProcess.env[name],
    warn: (message) => void stderr.write(`${message}\n`),
  };
}
