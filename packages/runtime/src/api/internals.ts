// `internals(namespace)`: a proxy through which a test reads and patches a module's top-level names.
import { isObject, quote, remember } from '@liveseam/protocol';
import { host } from '../host/current';
import { createNamespace } from '../lookups/namespace';
import { type InternalLookup, internalLookupsOf } from '../lookups/variable-lookups';
import { behindView } from '../lookups/views';
import { mockOf } from '../mocks/registry';
import { importerBehind } from '../modules/importers';
import { realLink } from '../modules/links';
import type { Importer } from '../modules/records';
import { currentExportsOf, holderOf, linkBehind } from '../modules/shape';
import { behindSpy } from '../patches/spied-function';
import { patchedValue } from '../patches/stacks';
import { failure, suggest } from '../support/errors';
import { emptyTarget } from '../support/proxies';
import type { Bag } from '../support/values';

/** A top-level name. One that is exported is reached through its export, since both are one binding. */
type Internal = { lookup: InternalLookup } | { exports: Bag; name: string };

const objects = new WeakMap<Importer, object>();
const owners = new WeakMap<object, Importer>();

/** `await`, matchers and printers read these on any object. They give undefined, where other unknown names throw. */
const PROBES =
  /^(then|toJSON|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction|__esModule|[$@]{2}.*)$/;

const namesOf = (importer: Importer): string[] => [
  ...internalLookupsOf(importer).keys(),
  ...importer.info.internals!.map(([local]) => local),
];

function find(importer: Importer, key: PropertyKey): Internal {
  const lookup = internalLookupsOf(importer).get(key as string);
  if (lookup) return { lookup };
  const name = importer.info.internals!.find(([local]) => local === key)?.[1];
  if (name !== undefined)
    return { exports: createNamespace(realLink(importer, importer.self.exports)) as Bag, name };
  const remedy =
    suggest(key, namesOf(importer)) || ' For a name that it imports, patch the module that exports it.';
  throw failure('UNKNOWN_EXPORT', `${importer.file} declares no ${quote(key)} at its top level.${remedy}`);
}

/** What `key` means on an object from `internals()`. Undefined for any other object. */
export function findInternal(object: unknown, key: PropertyKey): Internal | undefined {
  const importer = owners.get(object as object);
  return importer && find(importer, key);
}

function valueOf(importer: Importer, key: PropertyKey): unknown {
  const found = find(importer, key);
  if ('exports' in found) return found.exports[found.name];
  return patchedValue(found.lookup.binding, true, () => found.lookup.real);
}

function refuseWrite(_: object, key: PropertyKey): never {
  const remedy = `Use replace(internals(module), ${quote(key)}, value) or spyOn(), which can be undone.`;
  throw failure('CANNOT_PATCH', `Cannot assign to ${quote(key)} among a module's internals. ${remedy}`);
}

function createInternals(importer: Importer): object {
  const has = (key: PropertyKey): boolean => namesOf(importer).includes(key as string);
  const isProbe = (key: PropertyKey): boolean =>
    typeof key === 'symbol' || key in Object.prototype || PROBES.test(String(key));
  const object = new Proxy(emptyTarget(undefined), {
    get: (_, key) => (isProbe(key) && !has(key) ? undefined : valueOf(importer, key)),
    has: (_, key) => has(key),
    ownKeys: () => [...new Set(namesOf(importer))],
    getOwnPropertyDescriptor: (_, key) =>
      has(key)
        ? { value: valueOf(importer, key), enumerable: true, writable: true, configurable: true }
        : undefined,
    set: refuseWrite,
    defineProperty: refuseWrite,
    deleteProperty: refuseWrite,
  });
  owners.set(object, importer);
  return object;
}

function moduleBehind(given: unknown): Importer {
  const link = isObject(given) ? linkBehind(given) : undefined;
  const mock = link && mockOf(link);
  if (mock) {
    const remedy = `For the real module's, pass it await importActual(${quote(mock.specifier)}).`;
    throw failure('BAD_ARGUMENT', `internals() got the mock of ${quote(mock.specifier)}. ${remedy}`);
  }
  const exports = link ? currentExportsOf(given) : behindView(behindSpy(given));
  const importer = importerBehind(exports) ?? importerBehind(holderOf(exports));
  if (importer) return importer;
  const problem =
    'internals() takes a module that Liveseam has compiled: what import * as, import() or require() gives.';
  const remedy = `If this is one, it is mocked or was not compiled. ${host().setUp.remedy()}`;
  throw failure('BAD_ARGUMENT', `${problem} ${remedy}`);
}

export function internals(namespace: unknown): object {
  const importer = moduleBehind(namespace);
  if (!importer.info.internals) {
    const problem = `internals() needs the option "internals", which is off for ${importer.file}.`;
    const remedy = `In package.json, add "liveseam": { "internals": true }, or a pattern that names the file.`;
    throw failure('INTERNALS_OFF', `${problem} ${remedy}`);
  }
  return remember(objects, importer, () => createInternals(importer));
}
