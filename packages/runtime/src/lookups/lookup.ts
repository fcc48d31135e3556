// Answers a read of an imported or exported name.
//
// Compiled code calls `read` or `callee` on the lookup itself. While nothing is in the way these are the
// identity function, and the engine, which learns per call site, removes the lookup from a hot loop. Any
// branch on that path would stop it from doing so.
import { type ExportName, quote, type Read, type Reader } from '@liveseam/protocol';
import { wasAnythingMocked } from '../mocks/registry';
import { wakeOnChange, wasAnythingPatched, wasApiUsed } from '../modules/changes';
import { importerBehind } from '../modules/importers';
import type { Link } from '../modules/records';
import { isNamespace } from '../modules/shape';
import { hasPatches, patchedValue } from '../patches/stacks';
import { failure } from '../support/errors';
import { isLeftOut, locate, type Location, realValueAt } from './locate';
import { versionForCaller } from './per-caller';
import { viewOf } from './views';

function leftOut({ mock, name }: Location): Error {
  const remedy = 'Return it from the factory, or keep the real exports with (real) => ({ ...real }).';
  return failure(
    'MISSING_EXPORT',
    `The mock of ${quote(mock!.specifier)} has no export ${quote(name)}. ${remedy}`,
  );
}

/** The engine would name our call in its error, and not the user's import. */
export function callable(value: unknown, name: unknown): unknown {
  if (typeof value === 'function') return value;
  return function thrower(): never {
    const error = new TypeError(`${String(name)} is not a ${new.target ? 'constructor' : 'function'}`);
    Error.captureStackTrace?.(error, thrower);
    throw error;
  };
}

export const unchanged: Read = (value) => value;

/** Make one with `createLookup`. */
export class Lookup implements Reader {
  read: Read = this.resolve;
  callee: Read = this.resolveCallee;
  /** It has given the real value at least once. */
  gaveReal = false;

  constructor(
    readonly link: Link,
    readonly name: ExportName,
    /** Passed in, since a namespace reads its members through lookups. */
    private readonly namespaceOf: (link: Link) => object,
    /** A property read may ask for what was never there; only a name that the real module has is an error. */
    private readonly lenient = link.syntax === 'require',
  ) {}

  wake(): void {
    this.read = this.resolve;
    this.callee = this.resolveCallee;
  }

  private sleep(read: Read): void {
    wakeOnChange(this);
    this.read = read;
  }

  private resolveCallee(value: unknown): unknown {
    const found = this.read(value);
    if (this.read === unchanged && typeof found === 'function') this.callee = unchanged;
    return callable(found, this.name ?? this.link.specifier);
  }

  private resolve(value: unknown): unknown {
    const { link } = this;
    const api = versionForCaller(link, this.name, value);
    if (api) return api;
    if (!link.filled && link.syntax !== 'own') return value;
    if (this.isUnpatchedValue(value)) return this.giveReal(value);

    const found = locate(link, this.name);
    if (found.name === null && found.link.syntax !== 'require') {
      const namespace = this.namespaceOf(found.link);
      if (!found.varies) this.sleep(() => namespace);
      return namespace;
    }
    // Plain reads of these would miss patches and mocks behind their re-exports.
    const isOpaque =
      found.name === null &&
      wasApiUsed() &&
      (isNamespace(found.exports) || importerBehind(found.exports)?.reexports);
    if (isOpaque && !found.mock && !hasPatches(found.binding)) return this.namespaceOf(found.link);

    const patched = hasPatches(found.binding);
    const real = (): unknown => {
      if (isLeftOut(found) && (!this.lenient || found.mock!.exports!.realNames().includes(found.name!)))
        throw leftOut(found);
      return found.redirected || (patched && link.syntax === 'import') ? realValueAt(found) : value;
    };
    const answer = patched ? patchedValue(found.binding!, link.syntax === 'own', real) : real();
    const view = viewOf(answer);
    if (patched || found.redirected || found.varies || view !== answer) return view;
    return this.giveReal(value);
  }

  /** Spares the search in files that mock nothing. An object may be a namespace, which must be patchable. */
  private isUnpatchedValue(value: unknown): boolean {
    const isQuiet = !wasAnythingPatched() && !wasAnythingMocked() && !this.link.standIn;
    return isQuiet && this.name !== null && typeof value !== 'object';
  }

  private giveReal(value: unknown): unknown {
    this.gaveReal = true;
    this.sleep(unchanged);
    return value;
  }
}
