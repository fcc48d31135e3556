// Asks the runners that load many test files into one process.
import { loadedModules, wrapCompile } from '@liveseam/commonjs/internals';
import { isInPackage } from '@liveseam/protocol';
import { connectedHooks } from '../connection';
import { runningTool } from '../running-tool';
import { cannotAsk } from './adapter';
import { jasmine } from './jasmine';
import { mocha } from './mocha';
import { playwright } from './playwright';

const ADAPTERS = [mocha, jasmine, playwright];

/** A runner may have loaded before the runtime, or come after it. */
export function listenToRunners(): void {
  function offer(module: NodeJS.Module): void {
    if (isInPackage(module.filename ?? '')) for (const each of ADAPTERS) each.attach?.(module);
  }
  for (const module of loadedModules()) if (module.loaded) offer(module);
  wrapCompile(
    (run) =>
      function (...args) {
        const result = run.apply(this, args);
        offer(this);
        return result;
      },
  );
}

/** Undefined if no runner can say. More than one may have loaded, as in the tests of a plugin for a runner. */
export function isLoadingTestFile(id: string): boolean | undefined {
  const answers = ADAPTERS.flatMap((each) => each.isLoadingTestFile(id) ?? []);
  return answers.length > 0 ? answers.includes(true) : undefined;
}

/** Call it where no adapter has answered for a file that the running tool has loaded. */
export function checkRunnerWasFound(): void {
  const tool = runningTool();
  if (tool === 'mocha') throw cannotAsk('Mocha', 'lib/mocha module in CommonJS');
  if (tool === 'jasmine' && connectedHooks()) throw cannotAsk('Jasmine', 'lib/jasmine module in CommonJS');
}
