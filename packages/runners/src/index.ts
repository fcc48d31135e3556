export { endLoading, forgetFiles, lifetimeOfFile, loadingFile, setUpLifetime, startLoading } from './files';
export {
  countOurFrames,
  followJasmine,
  isJasmineFollowed,
  type JasmineEnv,
  wrapJasminesGlobals,
} from './jasmine';
export { followMocha, isMochaRunning, type MochaExports, noteRootHook, wrapMochasGlobals } from './mocha';
export { cannotFollow } from './unfollowed';
