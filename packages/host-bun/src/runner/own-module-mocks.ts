// Bun's `mock.module` replaces one instance of a module, and Liveseam may have loaded others as copies. This warns of
// each copy that it misses.
import { nodeSystem } from '@liveseam/node-system';
import { remember } from '@liveseam/protocol';
import { type Bag, failure } from '@liveseam/runtime';
import { fileOf } from '../paths';
import type { BunTest } from './bun-test';

/** The paths of a file's copies, and the path that Bun has mocked. */
interface Instances {
  copies: Set<string>;
  mocked?: string;
}

/** By file, for the test file that is running. */
const instances = new Map<string, Instances>();
let isAboutToMock = false;

const instancesOf = (file: string): Instances => remember(instances, file, () => ({ copies: new Set() }));

export const forgetInstances = (): void => instances.clear();

function warnIfMissed(file: string): void {
  const { copies, mocked } = instancesOf(file);
  if (mocked === undefined || [...copies].every((copy) => copy === mocked)) return;
  copies.clear();
  const problem = `Bun's own mock of ${file} misses a copy of it, which has loaded for one of Liveseam's mocks.`;
  nodeSystem.warn(failure('UNSUPPORTED', `${problem} Mock it with Liveseam instead.`).message);
}

export function noteCopyLoaded(path: string): void {
  instancesOf(fileOf(path)).copies.add(path);
  warnIfMissed(fileOf(path));
}

/** Bun asks the plugins where the path of a mock leads, just as it does for an `import()`. */
export function noteResolved(path: string): void {
  if (!isAboutToMock) return;
  isAboutToMock = false;
  instancesOf(fileOf(path)).mocked = path;
  warnIfMissed(fileOf(path));
}

/** With a getter, and not a wrapper: Bun resolves the path from the file that calls the function. */
function watchCalls(owner: Bag, name: string): void {
  let value = owner[name];
  function get(): unknown {
    isAboutToMock = true;
    void Promise.resolve().then(() => (isAboutToMock = false));
    return value;
  }
  if (value) Object.defineProperty(owner, name, { get, set: (given) => (value = given) });
}

export function watchModuleMocks({ mock, jest, vi = jest }: BunTest): void {
  watchCalls(mock, 'module');
  for (const owner of [jest, vi]) for (const name of ['mock', 'doMock']) watchCalls(owner, name);
}
