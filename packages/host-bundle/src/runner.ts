// Whatever runs the tests in the page.
import {
  cannotFollow,
  countOurFrames,
  followJasmine,
  followMocha,
  isJasmineFollowed,
  type JasmineEnv,
  type MochaExports,
  wrapJasminesGlobals,
  wrapMochasGlobals,
} from '@liveseam/runners';
import { runInGlobalAfterHook, type Runner } from '@liveseam/runtime';
import { createFn } from '@liveseam/spies';

/** A page has one test file, which lasts as long as the run. */
const noFile = (): undefined => undefined;

function followTests(): void {
  const { Mocha, jasmine } = globalThis as { Mocha?: MochaExports; jasmine?: { getEnv?(): JasmineEnv } };
  if (Mocha?.Runner) {
    followMocha(Mocha, noFile);
    wrapMochasGlobals();
  } else if (jasmine?.getEnv) {
    if (!isJasmineFollowed()) followJasmine(jasmine.getEnv(), noFile);
    wrapJasminesGlobals();
    countOurFrames(jasmine.getEnv());
  } else throw cannotFollow();
}

export const runner: Runner = {
  mockTools: { createFn },
  followTests,
  onFileEnd: runInGlobalAfterHook,
};
