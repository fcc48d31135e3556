// The test file that has a process or a thread to itself: the script, as under node:test and tap, or the file that
// AVA has given its worker. This is the one file that touches AVA's private API.
import { coordinator } from '@liveseam/runtime';
import { cannotAsk, idOfRunnersPath } from './adapter';

// Taken now, before a test can spy on them or replace the arguments.
const { createRequire } = process.getBuiltinModule('node:module');
const { workerData } = process.getBuiltinModule('node:worker_threads');
const script = process.execArgv.includes('--test') ? undefined : process.argv[1];

interface AvasOptions {
  file?: string;
}

/** A thread is started with them. A child process is sent them, and keeps them in a module. */
function avasOptions(worker: string): AvasOptions | undefined {
  const given = (workerData as { options?: AvasOptions } | null)?.options;
  if (given) return given;
  const require = createRequire(worker);
  for (const name of ['./options.cjs', './options.js']) {
    try {
      return (require(name) as { get(): AvasOptions }).get();
    } catch {
      // The name depends on the version, and there are no options yet while preloads run.
    }
  }
  return undefined;
}

export const isAvasWorker = (): boolean => /[/\\]ava[/\\]lib[/\\]worker[/\\]/.test(script ?? '');

let scriptId: string | undefined;
let avasFile: string | undefined;

/** The file that Node was started with, which may be a runner's. */
export const mainScript = (): string | undefined =>
  script === undefined ? undefined : (scriptId ??= idOfRunnersPath(script));

export function ownerOfProcess(): string | undefined {
  if (!isAvasWorker()) return mainScript();
  const options = avasFile === undefined ? avasOptions(script!) : undefined;
  if (options && options.file === undefined) throw cannotAsk('AVA', "file in its workers' options");
  return (avasFile ??= options && idOfRunnersPath(options.file!));
}

interface AvasRunner {
  /** Runs a test with its hooks, and tells whether all passed. */
  runTest?(this: AvasRunner, ...args: unknown[]): Promise<boolean>;
}

export function followAvasTests(): void {
  const { prototype } = (createRequire(script!)('../runner.js') as { default: { prototype: AvasRunner } })
    .default;
  const { runTest } = prototype;
  if (!runTest) throw cannotAsk('AVA', 'runTest()');
  prototype.runTest = async function (...args) {
    const test = coordinator.enter(undefined, 'test', null);
    let hasPassed = false;
    try {
      return (hasPassed = await coordinator.flowFor(test)(() => runTest.apply(this, args)));
    } finally {
      coordinator.exit(test, hasPassed ? 'passed' : 'failed');
    }
  };
}
