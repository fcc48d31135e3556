// Answers a read of an imported or exported name.
//
// Compiled code calls `read` or `callee` on the lookup itself. While nothing is in the way these are the
// identity function, and the engine, which learns per call site, removes the lookup from a hot loop. Any
// branch on that path would stop it from doing so.
import { type ExportName, quote, type Read, type Reader } from '@liveseam/protocol';
import { bindApi } from './api';
import { everPatched, used, wakeOnChange } from './changes';
import { failure } from './errors';
import { importers, unknownImporter } from './importer';
import { Link } from './link';
import { isLeftOut, locate, type Location, realValueAt } from './locate';
import { namespaceOf, viewOf } from './namespace';
import { hasPatches, patchedValue, realValue } from './patches';
import { everMocked } from './registry';
import { builtins, isNamespace } from './shape';
import { type Bag, isObject } from './values';

function leftOut({ mock, name }: Location): Error {
  const remedy = 'Return it from the factory, or keep the real exports with (real) => ({ ...real }).';
  return failure(
    'MISSING_EXPORT',
    `The mock of ${quote(mock!.specifier)} has no export ${quote(name)}. ${remedy}`,
  );
}

/** The engine would name our call in its error, and not the user's import. */
function callable(value: unknown, name: unknown): unknown {
  if (typeof value === 'function') return value;
  return function thrower(): never {
    const error = new TypeError(`${String(name)} is not a ${new.target ? 'constructor' : 'function'}`);
    Error.captureStackTrace?.(error, thrower);
    throw error;
  };
}

export const same: Read = (value) => value;

export class Lookup implements Reader {
  read: Read = this.resolve;
  callee: Read = this.resolveCallee;
  /** It has given the real value at least once. */
  gaveReal = false;

  constructor(
    readonly link: Link,
    readonly name: ExportName,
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
    if (this.read === same && typeof found === 'function') this.callee = same;
    return callable(found, this.name ?? this.link.specifier);
  }

  private resolve(value: unknown): unknown {
    const { link } = this;
    const api = bindApi(link, this.name, value);
    if (api) return api;
    if (!link.filled && link.syntax !== 'own') return value;
    if (this.isBeyondDoubt(value)) return this.giveReal(value);

    const found = locate(link, this.name);
    if (found.name === null && found.link.syntax !== 'require') {
      const namespace = namespaceOf(found.link);
      if (!found.varies) this.sleep(() => namespace);
      return namespace;
    }
    // Plain reads of these would miss patches and mocks behind their re-exports.
    const isOpaque =
      found.name === null &&
      used &&
      (isNamespace(found.exports) || importers.get(found.exports as object)?.reexports);
    if (isOpaque && !found.mock && !hasPatches(found.binding)) return found.link.namespace;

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
  private isBeyondDoubt(value: unknown): boolean {
    const isQuiet = !everPatched && everMocked.size === 0 && !this.link.standIn;
    return isQuiet && this.name !== null && typeof value !== 'object';
  }

  private giveReal(value: unknown): unknown {
    this.gaveReal = true;
    this.sleep(same);
    return value;
  }
}

export function snapshotOf(link: Link): unknown {
  const { exports } = link;
  if (!used || !isObject(exports) || builtins.has(exports) || isNamespace(exports)) return exports;
  const get = (_: object, key: PropertyKey): unknown =>
    realValue({ holder: exports, key }, () => exports[key]);
  const describe = (_: object, key: PropertyKey): PropertyDescriptor | undefined => {
    const descriptor = Reflect.getOwnPropertyDescriptor(exports, key);
    return descriptor && { enumerable: descriptor.enumerable, configurable: true };
  };
  return new Proxy({} as Bag, {
    get,
    ownKeys: () => Reflect.ownKeys(exports),
    getOwnPropertyDescriptor: describe,
  });
}

/** In a cycle a function can run before its module's first statement has made the lookups. */
const early: Reader = {
  read(value, namespace, name = null) {
    if (!namespace) return value;
    const link = new Link(unknownImporter(), null, 'import', 'import').fill(namespace);
    // The real value is right for a stand-in: we cannot tell whose mocks this file sees.
    return link.standIn ? value : new Lookup(link, name).read(value);
  },
  callee: (value, namespace, name) => callable(early.read(value, namespace, name), name ?? 'the function'),
};

// An ES module picks from `at` by a variable that is undefined until it has made its lookups. The engine
// turns a key that never varies into a constant, whereas `lookup ?? early` would stay a branch in a hot loop.
export const ready = 'ready';
export const at = { undefined: (): Reader => early, [ready]: (lookup: Reader): Reader => lookup };

export const orEarly = (lookup: Reader | undefined): Reader => lookup ?? early;
