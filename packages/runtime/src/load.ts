// What happens around each `require` and `import()` of compiled code.
import { bindApi } from './api';
import type { Require, Start } from './contract';
import { used } from './changes';
import { failure, quote } from './errors';
import { exportNames } from './export-names';
import { checkAllowed } from './graph';
import { host, type Loaded } from './host';
import { type Importer, unknownImporter } from './importer';
import { Link } from './link';
import { produceThoseAwaitingRequire } from './produce';
import { loadRealsBelow } from './real';
import { entryFor, everMocked, inPlace, rootContext } from './registry';
import { requireStandIn } from './stand-in';
import { type Bag, isObject, remember } from './values';

// Compiled code calls these pairs back to back, so one slot each is enough.
let lastRequired: Link | undefined;
let takenOver: Promise<Loaded> | undefined;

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

export function required(importer: Importer | undefined, specifier: string | null, exports: unknown): Link {
  const last = lastRequired;
  lastRequired = undefined;
  // In a bundle `require` is not wrapped.
  if (last && last.importer.file === importer?.file && (specifier ?? last.specifier) === last.specifier)
    return last;
  return new Link(importer ?? unknownImporter(), specifier, 'require', 'require').fill(exports);
}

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

export function wrapRequire(importer: Importer | undefined, require: Require): Require {
  // A mocked createRequire() may return anything.
  if (!importer || typeof require !== 'function') return require;
  // One made by createRequire() may resolve from another folder.
  const from = require === importer.require ? importer : { ...importer, require };
  function apply(_: Require, __: unknown, [specifier]: [string]): unknown {
    if (typeof specifier !== 'string') return require(specifier);
    const waiting = from.links.get(specifier);
    const isStatic = waiting !== undefined && !waiting.filled && waiting.kind === 'require';
    const link = isStatic ? waiting : new Link(from, specifier, 'require', 'require');
    link.fill(requireThrough(link, require));
    if (link.standIn) link.target = undefined;
    if (isStatic) return link.exports;
    const isPlain = !used || (link.standIn && !link.mock?.exports);
    const value = isPlain ? (bindApi(link, null, link.exports) ?? link.exports) : link.value;
    lastRequired = link;
    return value;
  }
  // `new require('events').EventEmitter` constructs `require` itself.
  const construct = (_: Require, args: [string]): object => Object(apply(require, undefined, args));
  // Copying the properties of Jest's `require` takes longer than all the calls through a proxy.
  return new Proxy(require, { apply, construct });
}

function prepare(link: Link, start?: Start): Promise<Loaded> | undefined {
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

export function request(importer: Importer | undefined, specifier: unknown): unknown {
  const text = textOf(specifier);
  takenOver = importer && text !== null ? prepare(new Link(importer, text, 'import', 'import')) : undefined;
  // The import() that follows cannot be skipped, so it gets something harmless to load.
  return takenOver ? 'node:v8' : specifier;
}

/** A module loaded while a mock was in place may still lack the real one. */
function withRealsLoaded<Result>(link: Link, result: () => Result): Result | Promise<Result> {
  return used && everMocked.size > 0 ? loadRealsBelow(link).then(result) : result();
}

export function imported(
  importer: Importer | undefined,
  specifier: unknown,
  loading: Promise<unknown>,
): Promise<unknown> {
  const instead = takenOver;
  takenOver = undefined;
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
  start: Start,
): Promise<unknown> {
  const text = textOf(specifier);
  const link = importer && text !== null ? new Link(importer, text, 'import', 'import') : undefined;
  const instead = link && prepare(link, () => start(specifier));
  return imported(importer, specifier, instead?.then(({ exports }) => exports) ?? start(specifier));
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
