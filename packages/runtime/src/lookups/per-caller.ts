// `mock('./db.js')` must resolve its path from the calling file. So when compiled code reads `mock`, or another
// function that takes a path, the lookup gives a version that is bound to the reading file.
import { isOurs, type ExportName } from '@liveseam/protocol';
import type { Importer, Link } from '../modules/records';
import type { Bag } from '../support/values';

let unbound: ReadonlyMap<unknown, string> = new Map();
let apiFor: (importer: Importer) => Bag;

/** Called once, at start-up. `names` maps each function that takes a path to the name under which it is exported. */
export function offerPerCaller(names: ReadonlyMap<unknown, string>, bind: (importer: Importer) => Bag): void {
  unbound = names;
  apiFor = bind;
}

/** The importer's own version of `value`, if `value` is the whole API or one of its functions that take a path. */
export function versionForCaller({ importer, specifier }: Link, name: ExportName, value: unknown): unknown {
  if (isOurs(specifier) && (name === null || name === 'default')) return apiFor(importer);
  const part = unbound.get(value);
  return part && apiFor(importer)[part];
}
