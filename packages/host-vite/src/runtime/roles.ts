// The roles as Vite fills them, the same in Node and in a browser.
import { packageOf, quote, readStandInKey } from '@liveseam/protocol';
import {
  coordinator,
  failure,
  type Inspector,
  type Resolver,
  type Runner,
  type SetUp,
  type System,
} from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { knownExports, knownId, knownManualMock, knownNeighbours, knownOutline } from './facts';
import { following } from './lifetimes';
import { afterTestFile } from './server-line';
import { explore, explorePaths } from './transport';
import { createMockTools } from './vitest-tools';
import { isImportMetaEnv } from './vitest-worker';

export const viteResolver: Resolver = {
  identifies: { by: 'path' },
  resolve(specifier, { file }) {
    const id = knownId(specifier, file);
    if (id) return id;
    if (id === null) throw new Error(`Cannot find module '${specifier}'`);
    const problem = `Vite resolves paths as it compiles a file, and ${quote(specifier)} is not written in ${file}.`;
    throw failure('UNSUPPORTED', `${problem} Write the path as a string literal in the call.`);
  },
  pairsByUrl: false,
  urlOf: () => undefined,
  checkVirtual() {},
  checkSameModule() {},
  manualMockOf: knownManualMock,
  neighbours: knownNeighbours,
};

export const viteInspector: Inspector = {
  answersAtOnce: false,
  explore: (id) => explore(id, true),
  explorePaths,
  exportsOf: knownExports,
  outlineOf: (id) => knownOutline(id) ?? undefined,
  // The server boxes every namespace that it is ordered to load.
  mayBeThenable: () => false,
};

export const viteSetUp: SetUp = {
  obstacle: () => undefined,
  remedy: () =>
    `Check the "include" and "exclude" options, for a liveseam-ignore comment, and that Vitest's "server.deps.external" does not name the file. Of the files that require() loads, only .cjs files are compiled.`,
  // The plugin sees every module that Vite runs, which in a browser is all of them.
  overlookedFile: () => undefined,
};

/** `loadSpies` is called when a test first makes a mock function. */
export function createVitestRunner(loadSpies: () => typeof Spies): Runner {
  return {
    mockTools: createMockTools(loadSpies),
    ...following,
    onFileEnd: afterTestFile,
  };
}

export const withImportMetaEnv = (system: System): System => ({
  ...system,
  isEnvironment: (object) => system.isEnvironment(object) || isImportMetaEnv(object),
});

export function serveStandIn(key: string, names: string[], fill: (values: unknown[]) => void): void {
  // A package's stand-in always has a default export: see `withDefault`.
  const orWhole = (value: unknown, index: number): unknown =>
    value === undefined && names[index] === 'default' && packageOf(readStandInKey(key).id)
      ? (coordinator.mockAt(key)?.exports?.imported ?? {})
      : value;
  coordinator.serveStandIn(key, names, (values) => fill(values.map(orWhole)));
}
