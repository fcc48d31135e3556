// Paths resolve as Jest resolves them, with its moduleNameMapper.
import {
  builtinId,
  idOfFile,
  idOfUrl,
  manualMockOf,
  pathOf,
  searchingDisk,
  urlOfId,
} from '@liveseam/node-system';
import { isFileId, quote, remember } from '@liveseam/protocol';
import { failure, type Origin, type Resolver, tryResolve } from '@liveseam/runtime';
import { checkQuery, checkSameModule } from './clashes';
import { jest } from './globals';

/** Jest 29 has no `import.meta.resolve`. In later versions it takes the parent's URL. */
type MetaResolve = ((specifier: string, parent?: string) => string) | undefined;

const requires = new Map<string, NodeJS.Require>();
/** The `import.meta` of the first file that ran as an ES module. Its `resolve` serves for all files. */
let firstMeta: { resolve: MetaResolve } | undefined;

export const isNativeEsm = (): boolean => firstMeta !== undefined;

export function noteNativeEsm(meta: ImportMeta): void {
  firstMeta = { resolve: meta.resolve as MetaResolve };
}

/** A `require` that resolves from this file, through Jest. */
export const requireFrom = (file: string): NodeJS.Require =>
  remember(requires, file, () =>
    jest.requireActual<typeof import('node:module')>('module').createRequire(pathOf(file)),
  );

/** The file in a `__mocks__` folder that Jest gives for a package's name, even without `jest.mock()`. */
export function jestsManualMock(name: string, id: string, from: Origin): string | undefined {
  if (!isFileId(id) || !/^[@\w]/.test(name) || isFileId(name)) return undefined;
  // Resolve the name from the root of the disk, where no package is installed. Jest then falls back to the manual mock.
  // With NODE_PATH it may still find the package, and we search for the file ourselves.
  const found = tryResolve(name, { file: id.replace(/\/.*/, '/nowhere.js') }, 'require');
  const isPackage = found !== undefined && !found.includes('/__mocks__/');
  const manualMock = isPackage ? manualMockOf(id, name, from) : found;
  return manualMock?.includes(`/__mocks__/${name.replace(/\.\w+$/, '')}`) ? manualMock : undefined;
}

export const resolver: Resolver = {
  ...searchingDisk,
  manualMockOf: (id, name, from) => jestsManualMock(name, id, from) ?? manualMockOf(id, name, from),
  checkSameModule,
  checkQuery,

  resolve(specifier, from, kind) {
    const builtin = builtinId(specifier);
    if (builtin) return builtin;
    if (kind === 'import' && firstMeta?.resolve)
      return idOfUrl(firstMeta.resolve(specifier, urlOfId(from.file)));
    return idOfFile((from.require ?? requireFrom(from.file)).resolve(specifier));
  },

  pairsByUrl: true,
  urlOf(specifier, from) {
    if (isFileId(specifier)) return urlOfId(specifier);
    const id = tryResolve(specifier, from, 'import');
    if (id === undefined || !isFileId(id)) return undefined;
    return firstMeta?.resolve?.(specifier, urlOfId(from.file)) ?? urlOfId(id);
  },

  checkVirtual({ kind, meta }, specifier) {
    try {
      if (kind === 'import')
        (meta as unknown as { jest: typeof jest }).jest.unstable_unmockModule?.(specifier);
    } catch (cause) {
      if (!/Could not locate module/.test((cause as Error).message)) return;
      const problem = `Jest's moduleNameMapper maps ${quote(specifier)} to a file that does not exist, and rejects every import of it.`;
      const remedy = 'Map this path to any file that exists, and mock it without { virtual: true }.';
      throw failure('UNSUPPORTED', `${problem} ${remedy}`, undefined, cause);
    }
  },
};
