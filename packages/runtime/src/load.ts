// What happens around each `require` and `import()` of compiled code.
import { quote, remember, type Require, type StartImport } from '@liveseam/protocol';
import { bindApi } from './api';
import { used } from './changes';
import { failure } from './errors';
import { exportNames } from './export-names';
import { checkAllowed } from './graph';
import { host, type Loaded } from './host';
import { type Importer, unknownImporter } from './importer';
import { Link } from './link';
import { produceThoseAwaitingRequire } from './produce';
import { loadRealsBelow } from './real';
import { entryFor, everMocked, inPlace, rootContext } from './registry';
import { requireStandIn } from './stand-in';
import { type Bag, isObject } from './values';

/** Where the real module loads all the same, a link to it is the only sign that its mock was imported. */
function fill(link: Link, exports: unknown): Link {
  const { mock } = link.fill(exports);
  if (mock) mock.used = true;
  return link;
}

export function link(importer: Importer, specifier: string, ...given: [unknown] | []): Link {
  const found = remember(
    importer.links,
    specifier,
    () => new Link(importer, specifier, importer.kind, 'import'),
  );
  return given.length > 0 ? fill(found, given[0]) : found;
}

export const required = (importer: Importer | undefined, specifier: string | null, exports: unknown): Link =>
  new Link(importer ?? unknownImporter(), specifier, 'require', 'require').fill(exports);

function requireThrough(link: Link, require: Require): unknown {
  const { importer, specifier } = link;
  const { context, file } = importer;
  const id = everMocked.size > 0 || context !== rootContext ? link.id : undefined;
  if (id === undefined || specifier === 'liveseam') return require(specifier!);
  checkAllowed(context, id, specifier!, file);
  const { mock } = link;
  link.standIn = mock !== undefined;
  if (mock) return requireStandIn(mock);
  // The host may hold a stand-in for other importers.
  const isIntercepted = (inPlace.has(id) || entryFor(id, context, file)) && !id.startsWith('virtual:');
  return host.requireIn(context, id, () => (isIntercepted ? host.requireReal(id) : require(specifier!)));
}

function fillByRequire(link: Link, require: Require): Link {
  link.fill(requireThrough(link, require));
  if (link.standIn) link.target = undefined;
  return link;
}

/** For each wrapped `require`: how it makes a link. */
const linkMakers = new WeakMap<Require, (specifier: string) => Link>();

export function wrapRequire(importer: Importer | undefined, require: Require): Require {
  // A mocked createRequire() may return anything.
  if (!importer || typeof require !== 'function') return require;
  // One made by createRequire() may resolve from another folder.
  const from = require === importer.require ? importer : { ...importer, require };
  const makeLink = (specifier: string): Link =>
    fillByRequire(new Link(from, specifier, 'require', 'require'), require);
  function apply(_: Require, __: unknown, [specifier]: [string]): unknown {
    if (typeof specifier !== 'string') return require(specifier);
    const waiting = from.links.get(specifier);
    if (waiting && !waiting.filled && waiting.kind === 'require')
      return fillByRequire(waiting, require).exports;
    const link = makeLink(specifier);
    const isPlain = !used || (link.standIn && !link.mock?.exports);
    return isPlain ? (bindApi(link, null, link.exports) ?? link.exports) : link.value;
  }
  // `new require('events').EventEmitter` constructs `require` itself.
  const construct = (_: Require, args: [string]): object => Object(apply(require, undefined, args));
  // Copying the properties of Jest's `require` takes longer than all the calls through a proxy.
  const wrapped = new Proxy(require, { apply, construct });
  linkMakers.set(wrapped, makeLink);
  return wrapped;
}

export function requireLink(importer: Importer | undefined, require: Require, ...args: unknown[]): Link {
  const specifier = typeof args[0] === 'string' ? args[0] : null;
  const link = specifier === null ? undefined : linkMakers.get(require)?.(specifier);
  return link ?? required(importer, specifier, require(...(args as [string])));
}

function prepare(link: Link, start?: StartImport): Promise<Loaded> | undefined {
  const { importer, specifier } = link;
  try {
    produceThoseAwaitingRequire();
    if (importer.context.fresh?.allow) checkAllowed(importer.context, link.id!, specifier!, importer.file);
    return host.beforeImport?.(importer, specifier!, start);
  } catch (error) {
    return Promise.reject(error);
  }
}

const textOf = (specifier: unknown): string | null =>
  typeof specifier === 'string' ? specifier : specifier instanceof URL ? specifier.href : null;

export interface Request {
  importer: Importer | undefined;
  written: unknown;
  specifier: unknown;
  instead: Promise<Loaded> | undefined;
}

export function request(importer: Importer | undefined, written: unknown): Request {
  const text = textOf(written);
  const instead =
    importer && text !== null ? prepare(new Link(importer, text, 'import', 'import')) : undefined;
  // The import() that follows cannot be skipped, so it gets something harmless to load.
  return { importer, written, instead, specifier: instead ? 'node:v8' : written };
}

/** A module loaded while a mock was in place may still lack the real one. */
function withRealsLoaded<Result>(link: Link, result: () => Result): Result | Promise<Result> {
  return used && everMocked.size > 0 ? loadRealsBelow(link).then(result) : result();
}

export function imported(
  { importer, written: specifier, instead }: Request,
  loading: Promise<unknown>,
): Promise<unknown> {
  if (!importer) return loading;
  const finish = (exports: unknown): unknown => {
    // A `then` export has resolved it with something else.
    if (!isObject(exports) || host.isNamespace?.(exports) === false) return exports;
    const link = fill(new Link(importer, textOf(specifier), 'import', 'import'), exports);
    return bindApi(link, null, exports) ?? withRealsLoaded(link, () => link.namespace);
  };
  if (instead) loading.catch(() => {});
  else host.duringImport?.(importer, loading);
  return instead ? instead.then(({ exports }) => finish(exports)) : loading.then(finish);
}

export function importing(
  importer: Importer | undefined,
  specifier: unknown,
  start: StartImport,
): Promise<unknown> {
  const text = textOf(specifier);
  const link = importer && text !== null ? new Link(importer, text, 'import', 'import') : undefined;
  const instead = link && prepare(link, () => start(specifier));
  return imported(
    { importer, written: specifier, specifier, instead: undefined },
    instead?.then(({ exports }) => exports) ?? start(specifier),
  );
}

function startLoading(link: Link, names: string[], start: () => Promise<unknown>): Promise<Loaded> {
  const { importer, specifier } = link;
  const instead = prepare(link, names.includes('then') ? undefined : start);
  if (instead) return instead;
  // import() would call an export named `then`, which a static import does not.
  const id = host.mayBeThenable && link.id;
  if (
    id &&
    (names.includes('then') || (host.mayBeThenable!(id) && exportNames(id)?.names.includes('then')))
  ) {
    return host.importIn(importer.context, id, false);
  }
  if (names.includes('then')) {
    const problem = `${quote(specifier)} exports "then", so this host cannot load it after a hoisted mock.`;
    throw failure(
      'THENABLE_MODULE',
      `${problem} Import it through another module, or call mock() inside a test.`,
    );
  }
  return start().then((exports) => ({ exports }));
}

export async function load(link: Link, names: string[], start: () => Promise<unknown>): Promise<Link> {
  const exports = (await startLoading(link, names, start)).exports as Bag;
  const missing = host.checksImportedNames ? names.find((name) => !(name in exports)) : undefined;
  if (missing !== undefined) {
    throw new SyntaxError(
      `The requested module '${link.specifier}' does not provide an export named '${missing}'`,
    );
  }
  return withRealsLoaded(fill(link, exports), () => link);
}
