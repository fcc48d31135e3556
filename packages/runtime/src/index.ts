// All that a host may use.
export { followExports, importForRequire, mockInAnyScope } from './api/runner-modules';
export { requireAsNamespace } from './api/requiring';
export { type Runtime, startRuntime } from './api/start';
export { type Context, createTestContext, rootContext } from './host/context';
export { host, tryResolve } from './host/current';
export { createBareSystem, runInGlobalAfterHook } from './host/defaults';
export type {
  Caller,
  CleanUp,
  Host,
  Inspector,
  Loaded,
  Loader,
  MockTools,
  Origin,
  Placement,
  Resolver,
  Runner,
  SetUp,
  System,
  WrittenPath,
} from './host/roles';
export { isAutoRestoring } from './lifetimes/auto-restore';
export {
  actFor,
  captureFlow,
  currentFocus,
  currentScope,
  noteTimeout,
  overlapError,
  owningScope,
  runAs,
  runInFlowOf,
  trustFlows,
} from './lifetimes/flow';
export { begin, createLifetime, endTest, leave, switchTo } from './lifetimes/lifetime';
export { dropAll } from './lifetimes/restore';
export { type Scope, variesByFlow, wholeRun } from './lifetimes/scope';
export type { Lookup } from './lookups/lookup';
export { realNamespaceBehind } from './lookups/namespace';
export { checkAllowed, type Edge, isPackage, nodeOf, reachable, realEdges } from './mocks/graph';
export { warnUnlessImported } from './mocks/hidden-loads';
export { hoistedMocksOf, shareMocksOf } from './mocks/hoisted';
export { type Mock, moduleNeededBy, noteAnswer, noteUsed } from './mocks/mock';
export { planCopies } from './mocks/plan-copies';
export { noteImported } from './mocks/real';
export {
  entryFor,
  forgetMocksOf,
  idsLoadingReal,
  idsMockedIn,
  mockedAs,
  mockFor,
  mocksInPlace,
  mocksOwnedBy,
  wasAnythingMocked,
} from './mocks/registry';
export { fillStandIn, importStandIn, requireStandIn, standInExports, standInNames } from './mocks/stand-in';
export { wasApiUsed } from './modules/changes';
export { exportNames } from './modules/export-names';
export { compiledPath, importerBehind } from './modules/importers';
export { copiesOf, forgetLoaded, isLoadedIn, loadedIn, noteLoaded, ownerOf } from './modules/instances';
export { idOf } from './modules/links';
export type { Importer } from './modules/records';
export { holderOf, isCommonJs } from './modules/shape';
export { failure, metEsModule } from './support/errors';
export { type AnyFunction, type Bag, finallyAfter, isObject } from './support/values';
