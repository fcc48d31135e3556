// Puts the runtime together for one host.
import type { Contract, ExportName } from '@liveseam/protocol';
import { useHost } from '../host/current';
import type { Host } from '../host/roles';
import { at, orEarly, ready } from '../lookups/early';
import type { Lookup } from '../lookups/lookup';
import { MemberLookup } from '../lookups/member-lookup';
import { createLookup, namespaceOf, requiredValue } from '../lookups/namespace';
import { cloneable } from '../lookups/namespace-proxy';
import { CopyLookup, InternalLookup } from '../lookups/variable-lookups';
import { snapshotOf } from '../lookups/views';
import { settle } from '../mocks/hoisted';
import { whileWaiting } from '../mocks/load-order';
import { enter, reexport, replaceExports } from '../modules/enter';
import type { Importer, Link } from '../modules/records';
import { beneathPatches } from '../patches/stacks';
import { importFirst, requireFirst, warnOfLateCode } from './effect-imports';
import { markTakesReal } from './factories';
import {
  finishImport,
  importOnDemand,
  type ImportRequest,
  linkImport,
  loadDeferred,
  requestImport,
} from './importing';
import { hoistedApi } from './mock';
import { createApi } from './public-api';
import { linkRequired, requireLink, wrapRequire } from './requiring';
import { watch } from './watch';

export interface Runtime extends Contract<{ file: Importer; link: Link; request: ImportRequest }> {
  lookup(link: Link, name: ExportName): Lookup;
}

/** Gives what `liveseam` and `liveseam/runtime` export. Call it once in a realm. */
export function startRuntime(given: Host): { api: object; runtime: Runtime } {
  useHost(given);
  const runtime: Runtime = {
    enter,
    link: linkImport,
    reexport,
    lookup: createLookup,
    member: (link, name, read, called = []) => new MemberLookup(link, name, read, called),
    copied: (self, variable, names, isCertain) => new CopyLookup(self, variable, names, isCertain),
    internal: (file, name) => new InternalLookup(file, name),
    exported: replaceExports,
    unpatched: beneathPatches,
    at,
    ready,
    orEarly,
    wrapRequire,
    requireLink,
    required: linkRequired,
    value: requiredValue,
    snapshot: snapshotOf,
    namespace: namespaceOf,
    cloneable,
    request: requestImport,
    imported: finishImport,
    importing: importOnDemand,
    hoist: hoistedApi,
    importFirst: (file, ...rest) => whileWaiting(file, () => importFirst(file, ...rest)),
    requireFirst,
    warnOfLateCode,
    watch,
    takesReal: markTakesReal,
    settle,
    load: (link, ...rest) => whileWaiting(link.importer, () => loadDeferred(link, ...rest)),
  };
  return { api: createApi(), runtime };
}
