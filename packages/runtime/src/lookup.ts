// Answers a read of an imported or exported name.
import { bindApi } from './api';
import { epoch, used } from './epoch';
import { failure, quote } from './errors';
import { importers, unknownImporter } from './importer';
import { type ExportName, Link } from './link';
import { namespaceOf, viewOf } from './namespace';
import { hasPatches, patchedValue, realValue } from './patches';
import { finishNow } from './produce';
import { realBehind } from './real';
import { inPlace, type Mock } from './registry';
import { type Binding, bindingIn, builtins, hasExport, holderOf, isNamespace, valueIn, WHOLE } from './shape';
import { type Bag, isObject } from './values';

/** Where a name comes from, after mocks and re-exports. */
export interface Location {
  link: Link;
  exports: unknown;
  name: ExportName;
  binding: Binding | undefined;
  /** The mock that `exports` belongs to. */
  mock: Mock | undefined;
  /** The reader's own binding leads elsewhere. */
  redirected: boolean;
  /** Another flow may get another answer. */
  varies: boolean;
}

export function exportsBehind(link: Link, mock = link.mock): unknown {
  if (mock) return finishNow(mock)[link.syntax === 'require' ? 'required' : 'imported'];
  return link.standIn ? realBehind(link) : link.target;
}

function nextHop(exports: unknown, name: string): [Link, ExportName] | undefined {
  const reexports = importers.get(holderOf(exports) as object)?.reexports;
  if (!reexports || reexports.own.has(name)) return undefined;
  const named = reexports.named.get(name);
  if (named || name === 'default') return named;
  const stars = reexports.stars.filter(
    ({ filled, exports: each }) => filled && isObject(each) && name in each,
  );
  // Stars can lead in a circle; one that has the name itself ends the search.
  const star =
    stars.find(({ target }) => !importers.get(target as object)?.reexports?.stars.length) ?? stars[0];
  return star && [star, name];
}

export function locate(start: Link, startName: ExportName): Location {
  const at = { link: start, name: startName, redirected: false, varies: false } as Location;
  const seen: [Link, ExportName][] = [];
  for (;;) {
    const { link, name } = at;
    // Whoever reads an export of a module's own also sees what its other names see.
    const syntax = link.syntax === 'own' ? 'require' : link.syntax;
    at.varies ||= inPlace.size > 0 && link.syntax !== 'own' && inPlace.has(link.id!);
    if (name === null && syntax === 'import') return at;
    at.mock = link.mock;
    at.redirected ||= link.standIn || at.mock !== undefined;
    at.exports = exportsBehind(link, at.mock);
    const hop = name === null ? undefined : nextHop(at.exports, name);
    if (!hop || seen.some(([each, its]) => each === hop[0] && its === hop[1])) {
      at.binding = bindingIn(at.exports, name, syntax);
      return at;
    }
    seen.push(hop);
    [at.link, at.name] = hop;
  }
}

export const isLeftOut = ({ mock, name, exports, link }: Location): boolean =>
  mock !== undefined && name !== null && !hasExport(exports, name, link.syntax);

function leftOut({ mock, name }: Location): Error {
  const remedy = 'Return it from the factory, or keep the real exports with (real) => ({ ...real }).';
  return failure(
    'MISSING_EXPORT',
    `The mock of ${quote(mock!.specifier)} has no export ${quote(name)}. ${remedy}`,
  );
}

export class Lookup {
  /** The epoch in which it last found that the real value is the answer for every flow. */
  cleanAt = -1;
  private namespace: object | undefined;
  private namespaceAt = -1;

  constructor(
    readonly link: Link,
    readonly name: ExportName,
    /** A property read may ask for what was never there; only a name that the real module has is an error. */
    private readonly lenient = link.syntax === 'require',
  ) {}

  resolve(value: unknown): unknown {
    if (this.namespaceAt === epoch) return this.namespace;
    const { link } = this;
    const api = bindApi(link, this.name, value);
    if (api) return api;
    if (!link.filled && link.syntax !== 'own') return value;

    const at = locate(link, this.name);
    if (at.name === null && at.link.syntax !== 'require') {
      this.namespace = namespaceOf(at.link);
      if (!at.varies) this.namespaceAt = epoch;
      return this.namespace;
    }
    // Plain reads of these would miss patches and mocks behind their re-exports.
    const isOpaque =
      at.name === null && used && (isNamespace(at.exports) || importers.get(at.exports as object)?.reexports);
    if (isOpaque && !at.mock && !hasPatches(at.binding)) return at.link.namespace;

    const patched = hasPatches(at.binding);
    const real = (): unknown => {
      if (isLeftOut(at) && (!this.lenient || at.mock!.exports!.realNames().includes(at.name!)))
        throw leftOut(at);
      return at.redirected || (patched && link.syntax === 'import') ? realValueAt(at) : value;
    };
    const answer = patched ? patchedValue(at.binding!, link.syntax === 'own', real) : real();
    const view = viewOf(answer);
    if (!patched && !at.redirected && !at.varies && view === answer) this.cleanAt = epoch;
    return view;
  }
}

/** The value without patches. */
export function realValueAt({ exports, name, link, binding }: Location): unknown {
  const plain = (): unknown => valueIn(exports, name, link.syntax);
  return binding && binding.key !== WHOLE && !isNamespace(exports) ? realValue(binding, plain) : plain();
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

function readEarly(value: unknown, namespace: object | undefined, name: ExportName): unknown {
  if (!namespace) return value;
  const link = new Link(unknownImporter(), null, 'import', 'import').fill(namespace);
  // The real value is right for a stand-in: we cannot tell whose mocks this file sees.
  return link.standIn ? value : new Lookup(link, name).resolve(value);
}

export function read(
  lookup: Lookup | undefined,
  value: unknown,
  namespace?: object,
  name: ExportName = null,
): unknown {
  if (lookup === undefined) return readEarly(value, namespace, name);
  return lookup.cleanAt === epoch ? value : lookup.resolve(value);
}

/** The engine would name our call in its error, and not the user's import. */
function notCallable(name: unknown): () => never {
  return function thrower(): never {
    const error = new TypeError(`${String(name)} is not a ${new.target ? 'constructor' : 'function'}`);
    Error.captureStackTrace?.(error, thrower);
    throw error;
  };
}

export function callee(
  lookup: Lookup | undefined,
  value: unknown,
  namespace?: object,
  name?: ExportName,
): unknown {
  const found = read(lookup, value, namespace, name);
  return typeof found === 'function' ? found : notCallable(lookup?.name ?? name ?? lookup?.link.specifier);
}
