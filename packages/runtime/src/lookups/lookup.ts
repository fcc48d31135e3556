// Answers a read of an imported or exported name.
//
// Compiled code calls `read` or `callee` on the lookup itself. While nothing is in the way these are the
// identity function, and the engine, which learns per call site, removes the lookup from a hot loop. Any
// branch on that path would stop it from doing so.
import { type ExportName, type Read, type Reader } from '@liveseam/protocol';
import { noteRealRead } from '../mocks/load-order';
import { wasAnythingMocked } from '../mocks/registry';
import { checkForRunaway } from '../mocks/runaway';
import { wakeOnChange, wasAnythingPatched, wasApiUsed } from '../modules/changes';
import { importerBehind } from '../modules/importers';
import type { Link } from '../modules/records';
import { isNamespace, isOpenNamespace } from '../modules/shape';
import { hasPatches, patchedValue, showsGetter } from '../patches/stacks';
import { leftOut } from './left-out';
import { isLeftOut, locate, type Location, realValueAt } from './locate';
import { versionForCaller } from './per-caller';
import { viewOf } from './views';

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
    private readonly namespaceOf: (link: Link, model?: unknown) => object,
    /** A property read may ask for what was never there; only a name that the real module has is an error. */
    private readonly lenient = link.syntax === 'require',
  ) {}

  wake(): void {
    this.read = this.resolve;
    this.callee = this.resolveCallee;
  }

  protected namespaceFor(link: Link, value: unknown): object {
    return this.namespaceOf(link, value);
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
      const namespace = this.namespaceFor(found.link, value);
      if (!found.varies) this.sleep(namespace === value ? unchanged : () => namespace);
      return namespace;
    }
    // Plain reads of these would miss patches and mocks behind their re-exports.
    const isOpaque =
      found.name === null &&
      wasApiUsed() &&
      (isNamespace(found.exports) || importerBehind(found.exports)?.reexports);
    if (isOpaque && !found.mock && !hasPatches(found.binding)) return this.namespaceOf(found.link);

    if (found.mock) checkForRunaway(found.mock);
    const patched = hasPatches(found.binding);
    if (patched && this.hasReadHolder(found) && showsGetter(found.binding!)) return value;
    const real = (): unknown => {
      if (isLeftOut(found) && this.mustExist(found)) throw leftOut(found);
      return found.redirected || (patched && link.syntax === 'import') ? realValueAt(found) : value;
    };
    const answer = patched ? patchedValue(found.binding!, link.syntax === 'own', real) : real();
    const view = viewOf(answer);
    if (patched || found.redirected || found.varies || view !== answer) return view;
    return this.giveReal(value);
  }

  private mustExist({ mock, name }: Location): boolean {
    if (mock!.strict === false) return false;
    return !this.lenient || mock!.exports!.realNames().includes(name!);
  }

  /** Whether the value that compiled code hands over has just been read from the object that holds the binding. */
  private hasReadHolder({ redirected }: Location): boolean {
    const { syntax, kind, exports } = this.link;
    return (
      syntax === 'import' &&
      !redirected &&
      (kind === 'require' ? !isNamespace(exports) : isOpenNamespace(exports))
    );
  }

  /** Spares the search in files that mock nothing. An object may be a namespace, which must be patchable. */
  private isUnpatchedValue(value: unknown): boolean {
    const isQuiet = !wasAnythingPatched() && !wasAnythingMocked() && !this.link.standIn;
    const { exports } = this.link;
    const isPackagesOwn = isNamespace(exports) && !importerBehind(exports) && !isNamespace(value);
    return (
      isQuiet &&
      this.name !== null &&
      (typeof value !== 'object' || (isPackagesOwn && this.name === 'default'))
    );
  }

  private giveReal(value: unknown): unknown {
    this.gaveReal = true;
    noteRealRead(this.link);
    this.sleep(unchanged);
    return value;
  }
}
