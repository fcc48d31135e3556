import type { Contract } from './contract';
import { hoist, settle } from './hoist';
import { host } from './host';
import { enter, reexport } from './importer';
import { imported, importing, link, load, request, required, wrapRequire } from './load';
import { at, held, Lookup, ready } from './lookup';
import { MemberLookup } from './member-lookup';

export const runtime: Contract = {
  enter,
  link,
  reexport,
  lookup: (from, name) => new Lookup(from, name),
  member: (from, name, isCalled) => new MemberLookup(from, name, isCalled),
  at,
  ready,
  held,
  wrapRequire,
  required,
  request,
  imported,
  importing,
  hoist,
  settle,
  load,
  jest: (importer, actuals) => host.jestObject!(importer, actuals),
};
