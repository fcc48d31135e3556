import type { Contract, JestContract } from '@liveseam/protocol';
import { hoist, settle } from './hoist';
import { host } from './host';
import { enter, type Importer, reexport } from './importer';
import type { Link } from './link';
import {
  imported,
  importing,
  link,
  load,
  request,
  type Request,
  required,
  requireLink,
  wrapRequire,
} from './load';
import { at, Lookup, orEarly, ready } from './lookup';
import { MemberLookup } from './member-lookup';

export const runtime: Contract<{ file: Importer; link: Link; request: Request }> & JestContract<Importer> = {
  enter,
  link,
  reexport,
  lookup: (from, name) => new Lookup(from, name),
  member: (from, name, isCalled) => new MemberLookup(from, name, isCalled),
  at,
  ready,
  orEarly,
  wrapRequire,
  requireLink,
  required,
  value: (from) => from.value,
  snapshot: (from) => from.snapshot,
  namespace: (from) => from.namespace,
  request,
  imported,
  importing,
  hoist,
  settle,
  load,
  jest: (importer, actuals) => host.jestObject!(importer, actuals),
};
