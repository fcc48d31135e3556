export { endLoading, forgetFiles, lifetimeOfFile, loadingFile, setUpLifetime, startLoading } from './files';
export { countOurFrames, followJasmine, type JasmineEnv, JasmineRun, wrapJasminesGlobals } from './jasmine';
export { followMocha, isMochaRunning, type MochaExports, noteRootHook, wrapMochasGlobals } from './mocha';
export { cannotFollow } from './unfollowed';
