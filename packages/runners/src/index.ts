import { codedError } from '@liveseam/protocol';

export { followJasmine, isJasmineFollowed, type JasmineEnv, wrapJasminesGlobals } from './jasmine';
export { followMocha, isMochaRunning, type MochaExports, noteRootHook, wrapMochasGlobals } from './mocha';

export function cannotFollow(): Error {
  const problem =
    'autoRestore is on, but this runner does not tell Liveseam where its blocks and tests start and end.';
  const remedy = 'Turn the option off for it, and call restoreAll() and clearAll() after each test.';
  return codedError('UNSUPPORTED', `${problem} ${remedy}`);
}
