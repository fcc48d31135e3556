// Warns when Bun's own `mock.module()` misses a copy. Bun replaces one instance of a module, and Liveseam may have
// loaded further instances for its own mocks.
import { nodeSystem } from '@liveseam/node-system';
import { remember } from '@liveseam/protocol';
import { type Bag, failure } from '@liveseam/runtime';
import { fileOf } from '../bun';
import type { BunTest } from './bun-test';

/** The paths of a file's copies, and the path that Bun has mocked. */
interface Instances {
  copies: Set<string>;
  mocked?: string;
}

/** The instances of each file, while the current test file runs. */
const instances = new Map<string, Instances>();
/** Set from the moment that code reads `mock.module` until Bun resolves the path that the call was given. */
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

/** Called for each path that our plugin resolves. Bun does not say whether it is for a mock or for an `import()`. */
export function noteResolved(path: string): void {
  if (!isAboutToMock) return;
  isAboutToMock = false;
  instancesOf(fileOf(path)).mocked = path;
  warnIfMissed(fileOf(path));
}

/** Notices a call by the read that precedes it. A wrapper would not do: Bun resolves the path from the calling file. */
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
