// The server's part of `reuseWorkers`: it turns a project's isolation off, and gives Vitest our class of test runner.
// This is done to the resolved config, since only that tells the project's pool. The worker's part is runtime/reuse.
import { readFileSync } from 'node:fs';
import { attempt, codedError, remember } from '@liveseam/protocol';
import { testRunnerId } from '../ids';
import type { Noted } from './vitest-config';

type Given = { isolate?: boolean };

interface Specification {
  moduleId: string;
  project: object;
}

type Sequencer = new (...args: unknown[]) => { sort(files: Specification[]): Promise<Specification[]> };

interface Project {
  name: string;
  /** The options from the command line are in `config` from Vitest 5 on. */
  vitest: {
    version: string;
    mode?: string;
    _cliOptions?: Given;
    config: { cliOptions?: Given; sequence: { sequencer: Sequencer } };
  };
  vite: { config: Noted };
  config: {
    isolate: boolean;
    pool: string;
    runner?: string;
    browser: { enabled: boolean };
    benchmark?: { enabled?: boolean };
    experimental?: { viteModuleRunner?: boolean };
  };
}

/** The comments by which a file asks for an environment. A false match changes only the order of the files. */
const environmentOf = (file: string): string =>
  String(attempt(() => readFileSync(file, 'utf8').match(/@(vitest|jest)-environment.*/g)));

/** Vitest ends a worker whenever the next file has another environment, so the files of each are brought together. */
const byEnvironment = (Base: Sequencer): Sequencer =>
  class ByEnvironment extends Base {
    override async sort(files: Specification[]): Promise<Specification[]> {
      const groups = new Map<object, Map<string, Specification[]>>();
      for (const each of await super.sort(files)) {
        const ofProject = remember(groups, each.project, () => new Map<string, Specification[]>());
        remember(ofProject, environmentOf(each.moduleId), () => []).push(each);
      }
      return [...groups.values()].flatMap((ofProject) => [...ofProject.values()].flat());
    }
  };

/** A project that extends another config can list our plugin twice. */
const changed = new WeakSet<object>();

export function reuseWorkers({ name, vitest, vite, config }: Project): void {
  const [major = 0, minor = 0] = vitest.version.split('.').map(Number);
  if (major < 4 || (major === 4 && minor < 1) || config.experimental?.viteModuleRunner === false) {
    const problem = `"reuseWorkers" needs Vitest 4.1 or later, with Vite's module runner. This is ${vitest.version}.`;
    throw codedError('UNSUPPORTED', `${problem} Update Vitest, or remove the option.`);
  }
  const { liveseamWasAskedToIsolate: asking = [] } = vite.config;
  const wasAsked =
    (vitest.config.cliOptions ?? vitest._cliOptions)?.isolate ?? (asking === true || asking.includes(name));
  const isBenchmark = vitest.mode === 'benchmark' || config.benchmark?.enabled;
  // A browser has no worker to put back, and the `vm` pools reuse theirs already.
  const hasOwnWorkers = ['forks', 'threads'].includes(config.pool) && !config.browser.enabled;
  if ((config.isolate && wasAsked) || isBenchmark || !hasOwnWorkers || changed.has(config)) return;
  changed.add(Object.assign(config, { isolate: false, runner: testRunnerId(config.runner) }));
  // An order that the user has chosen, or has asked to be shuffled, stays as it is.
  const { sequence } = vitest.config;
  if (sequence.sequencer.name === 'BaseSequencer') sequence.sequencer = byEnvironment(sequence.sequencer);
}
