// All that a host may use.
export { followExports, importForRequire, mockInAnyScope } from './api/runner-modules';
export { requireAsNamespace } from './api/requiring';
export { type Runtime, startRuntime } from './api/start';
export { coordinator } from './coordinator';
export type { Key, Part } from './coordinator/events';
export type { LoadReport } from './coordinator/files';
export { type Context, rootContext, sharedContext } from './host/context';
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
export type { Lookup } from './lookups/lookup';
export { realNamespaceBehind } from './lookups/namespace';
export { checkAllowed, type Edge, isPackage, nodeOf, reachable, realEdges } from './mocks/graph';
export { warnUnlessImported } from './mocks/hidden-loads';
export { type Mock, moduleNeededBy, noteAnswer, noteUsed } from './mocks/mock';
export { planCopies } from './mocks/plan-copies';
export { noteImported } from './mocks/real';
export {
  entryFor,
  mockFor,
  mocksOwnedBy,
  wasAnythingMocked,
} from './mocks/registry';
export { importStandIn, requireStandIn, standInExports, standInNames } from './mocks/stand-in';
export { wasApiUsed } from './modules/changes';
export { exportNames } from './modules/export-names';
export { compiledPath, importerBehind } from './modules/importers';
export { instancesOf, loadedIn, ownerOf } from './modules/instances';
export { idOf } from './modules/links';
export type { Importer } from './modules/records';
export { holderOf, isCommonJs } from './modules/shape';
export { failure, metEsModule } from './support/errors';
export { type AnyFunction, type Bag, finallyAfter, isObject } from './support/values';
