// The `Runner` role in a page. It follows Mocha or Jasmine, if the page has one of them.
import {
  cannotFollow,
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

/** False if the page has neither Mocha nor Jasmine. */
function followTests(): boolean {
  const { Mocha, jasmine } = globalThis as { Mocha?: MochaExports; jasmine?: { getEnv?(): JasmineEnv } };
  if (Mocha?.Runner) {
    followMocha(Mocha, noFile);
    wrapMochasGlobals();
  } else if (jasmine?.getEnv) {
    if (!isJasmineFollowed()) followJasmine(jasmine.getEnv(), noFile);
    wrapJasminesGlobals(jasmine.getEnv());
  }
  return Boolean(Mocha?.Runner ?? jasmine?.getEnv);
}

export const runner: Runner = {
  mockTools: { createFn },
  follow({ needsTests }) {
    if (!followTests() && needsTests) throw cannotFollow();
  },
  isInUnreportedBlock: () => (followTests() ? false : undefined),
  onFileEnd: runInGlobalAfterHook,
};
