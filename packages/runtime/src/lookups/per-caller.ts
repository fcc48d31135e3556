// The functions of the API that take a path must know the file that calls them. So a lookup of one gives a version
// that is bound to the file that reads it.
import { isOurs, type ExportName } from '@liveseam/protocol';
import type { Importer, Link } from '../modules/records';
import type { Bag } from '../support/values';

let unbound: ReadonlyMap<unknown, string> = new Map();
let apiFor: (importer: Importer) => Bag;

/** `names`: the functions as `liveseam` exports them, with the name of each. */
export function offerPerCaller(names: ReadonlyMap<unknown, string>, bind: (importer: Importer) => Bag): void {
  unbound = names;
  apiFor = bind;
}

/** The caller's own version of `value`, if that is the API or a part of it that takes a path. */
export function versionForCaller({ importer, specifier }: Link, name: ExportName, value: unknown): unknown {
  if (isOurs(specifier) && (name === null || name === 'default')) return apiFor(importer);
  const part = unbound.get(value);
  return part && apiFor(importer)[part];
}
