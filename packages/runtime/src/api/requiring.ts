// What happens around each `require` of compiled code.
import { isVirtualId, type Require } from '@liveseam/protocol';
import { type Context, rootContext } from '../host/context';
import { host } from '../host/current';
import type { Caller, Loaded } from '../host/roles';
import { whileLoading } from '../lifetimes/birth';
import { namespaceOf, requiredValue } from '../lookups/namespace';
import { versionForCaller } from '../lookups/per-caller';
import { checkAllowed } from '../mocks/graph';
import { noteAnswer } from '../mocks/mock';
import { mayNeedCopies, noteGivenToShared } from '../mocks/plan-copies';
import { entryFor, isMockedInPlace, mockFor, mockOf, wasAnythingMocked } from '../mocks/registry';
import { followingMock, requireStandIn } from '../mocks/stand-in';
import { whileLoadingLink } from '../mocks/unfinished';
import { wasApiUsed } from '../modules/changes';
import { ownerOf } from '../modules/instances';
import { fillLink, idOf } from '../modules/links';
import { createLink, type Importer, type Link, unknownImporter } from '../modules/records';

/** For each wrapped `require`: a function that does the same load, but returns the link in place of the exports. */
const linkLoaders = new WeakMap<Require, (specifier: string) => Link>();

function requireThrough(link: Link, require: Require): unknown {
  const { importer, specifier } = link;
  const { context, file } = importer;
  const id = wasAnythingMocked() || mayNeedCopies(context) ? idOf(link) : undefined;
  if (id === undefined || specifier === 'liveseam') return require(specifier!);
  checkAllowed(context, id, specifier!, file);
  const mock = mockOf(link);
  link.standIn = mock !== undefined;
  if (mock) return requireStandIn(mock);
  const { loader } = host();
  // This importer gets the real module, but the host's `require` may give the stand-in that other importers get.
  const isIntercepted = (isMockedInPlace(id) || entryFor(id, context, file)) && !isVirtualId(id);
  return loader.requireIn(context, id, () => (isIntercepted ? loader.requireReal(id) : require(specifier!)));
}

function fillByRequire(link: Link, require: Require): Link {
  // The exports are wrapped in an object, since they may be a promise, which must not be awaited.
  const load = (): Loaded => ({ exports: requireThrough(link, require) });
  fillLink(link, whileLoadingLink(link, () => whileLoading(load)).exports);
  if (link.standIn) link.target = undefined;
  return link;
}

export function wrapRequire(importer: Importer | undefined, require: Require): Require {
  // A mocked createRequire() may return anything.
  if (!importer || typeof require !== 'function') return require;
  // A `require` from createRequire() may resolve from another folder than the importer's.
  const from = require === importer.require ? importer : { ...importer, require };
  const loadLink = (specifier: string): Link =>
    fillByRequire(createLink(from, specifier, 'require'), require);
  function apply(_: Require, __: unknown, [specifier]: [string]): unknown {
    if (typeof specifier !== 'string') return require(specifier);
    // A static import that was compiled to `require` has had its link since the file's first statement.
    const waiting = from.links.get(specifier);
    if (waiting && !waiting.filled && waiting.kind === 'require')
      return fillByRequire(waiting, require).exports;
    const link = loadLink(specifier);
    const isPlain = !wasApiUsed() || (link.standIn && !mockOf(link)?.exports);
    return isPlain ? (versionForCaller(link, null, link.exports) ?? link.exports) : requiredValue(link);
  }
  // `new require('events').EventEmitter` constructs `require` itself.
  const construct = (_: Require, args: [string]): object => Object(apply(require, undefined, args));
  // A proxy is used because copying the properties of Jest's `require` is slower than all the calls through one.
  const wrapped = new Proxy(require, { apply, construct });
  linkLoaders.set(wrapped, loadLink);
  return wrapped;
}

/** For a `require` that we have not wrapped, such as a bundler's. */
export const linkRequired = (
  importer: Importer | undefined,
  specifier: string | null,
  exports: unknown,
): Link => fillLink(createLink(importer ?? unknownImporter(), specifier, 'require'), exports);

export function requireLink(importer: Importer | undefined, require: Require, args: unknown[]): Link {
  const specifier = typeof args[0] === 'string' ? args[0] : null;
  const link = specifier === null ? undefined : linkLoaders.get(require)?.(specifier);
  return link ?? linkRequired(importer, specifier, require(...(args as [string])));
}

/** One `require` by a module that was not compiled, which the host has intercepted. */
export interface InterceptedRequire {
  id: string;
  specifier: string;
  importer: string;
  /** The ids of the importer and of the modules that are requiring it, as far as they have not finished loading. */
  stillLoading(): string[];
  /** Loads the module as the host would without us. */
  shared(): unknown;
}

export function requireUncompiled(context: Context, request: InterceptedRequire): unknown {
  const { id, specifier, importer, stillLoading, shared } = request;
  checkAllowed(context, id, specifier, importer);
  const mock = mockFor(id, context, importer);
  // Later files get copies of a module that keeps the mock, but an ES module in a package still has the original.
  const outlivesMock =
    noteGivenToShared(id, mock, stillLoading) && ownerOf(context, importer) === rootContext;
  if (!mock) return host().loader.requireIn(context, id, shared);
  noteAnswer(mock, importer);
  if (!outlivesMock || isVirtualId(id)) return requireStandIn(mock);
  return followingMock(() => {
    const now = mockFor(id, context, importer);
    return now ? requireStandIn(now) : host().loader.requireReal(id);
  });
}

/** What an `import()` gives once it has been compiled to a `require`. */
export function requireAsNamespace(caller: Caller, require: Require, specifier: string): object {
  // Every caller that a host is given is one of our importers.
  const importer = caller as Importer;
  return namespaceOf(fillByRequire(createLink(importer, specifier, 'require'), require));
}
