// What happens around each import of compiled code: a static one, an `import()`, and one that waits for hoisted mocks.
import { isObject, quote, remember, type StartImport } from '@liveseam/protocol';
import { host } from '../host/current';
import type { Loaded } from '../host/roles';
import { namespaceOf } from '../lookups/namespace';
import { versionForCaller } from '../lookups/per-caller';
import { fillImported, loadRealsBelow } from '../mocks/answers';
import { checkAllowed } from '../mocks/graph';
import { loadRealAhead, produceThoseAwaitingRequire } from '../mocks/produce';
import { wasAnythingMocked } from '../mocks/registry';
import { mocksWantingRealBefore, whileLoadingLink } from '../mocks/unfinished';
import { exportNames } from '../modules/export-names';
import { idOf } from '../modules/links';
import { createLink, type Importer, type Link } from '../modules/records';
import { failure } from '../support/errors';
import type { Bag } from '../support/values';

/** One `import()` call. Compiled code asks for this before the call, and hands it back with the call's promise. */
export interface ImportRequest {
  /** Undefined if the file has not reached its first statement. */
  link: Link | undefined;
  /** What the `import()` must load. */
  specifier: unknown;
  /** Set if the host loads the module itself. The `import()` then loads a dummy, and its result is ignored. */
  instead: Promise<Loaded> | undefined;
}

export function linkImport(importer: Importer, specifier: string, ...given: [unknown] | []): Link {
  const link = remember(importer.links, specifier, () =>
    createLink(importer, specifier, importer.kind, 'import'),
  );
  return given.length > 0 ? fillImported(link, given[0]) : link;
}

/** Returns a promise if the host wants to load the module itself, in place of the `import()`. */
function offerToHost(link: Link | undefined, start?: StartImport): Promise<Loaded> | undefined {
  if (!link || link.specifier === null) return undefined;
  const { importer, specifier } = link;
  try {
    produceThoseAwaitingRequire();
    if (importer.context.fresh?.allow) checkAllowed(importer.context, idOf(link)!, specifier, importer.file);
    return host().loader.beforeImport(importer, specifier, start);
  } catch (error) {
    return Promise.reject(error);
  }
}

function linkForCall(importer: Importer | undefined, specifier: unknown): Link | undefined {
  const text = typeof specifier === 'string' ? specifier : specifier instanceof URL ? specifier.href : null;
  return importer && createLink(importer, text, 'import');
}

/** A module that loaded while a mock was in place has only a stand-in. If the mock is gone, load the real one now. */
function withRealsLoaded<Result>(link: Link, result: () => Result): Result | Promise<Result> {
  return wasAnythingMocked() ? loadRealsBelow(link).then(result) : result();
}

export function requestImport(importer: Importer | undefined, specifier: unknown): ImportRequest {
  const link = linkForCall(importer, specifier);
  const instead = offerToHost(link);
  // The import() that follows cannot be skipped, so it gets something harmless to load.
  return { link, instead, specifier: instead ? 'node:v8' : specifier };
}

export function finishImport({ link, instead }: ImportRequest, loading: Promise<unknown>): Promise<unknown> {
  if (!link) return loading;
  const finish = (exports: unknown): unknown => {
    // If the module exports `then`, the engine has called that, and the result is no namespace.
    if (!isObject(exports) || host().system.isNamespace(exports) === false) return exports;
    fillImported(link, exports);
    return versionForCaller(link, null, exports) ?? withRealsLoaded(link, () => namespaceOf(link));
  };
  if (instead) loading.catch(() => {});
  else host().loader.duringImport(link.importer, loading);
  return whileLoadingLink(link, () =>
    instead ? instead.then(({ exports }) => finish(exports)) : loading.then(finish),
  );
}

export function importOnDemand(
  importer: Importer | undefined,
  specifier: unknown,
  start: StartImport,
): Promise<unknown> {
  const link = linkForCall(importer, specifier);
  const loading =
    offerToHost(link, () => start(specifier))?.then(({ exports }) => exports) ?? start(specifier);
  return finishImport({ link, specifier, instead: undefined }, loading);
}

function startDeferred(link: Link, names: string[], start: () => Promise<unknown>): Promise<Loaded> {
  const importsThen = names.includes('then');
  const instead = offerToHost(link, importsThen ? undefined : start);
  if (instead) return instead;
  // import() would call an export named `then`, which a static import does not.
  const { inspector, loader } = host();
  const id = idOf(link);
  if (id && (importsThen || (inspector.mayBeThenable(id) && exportNames(id)?.names.includes('then'))))
    return loader.importIn(link.importer.context, id, false);
  if (importsThen) {
    const problem = `${quote(link.specifier)} exports "then", so this host cannot load it after a hoisted mock.`;
    throw failure(
      'THENABLE_MODULE',
      `${problem} Import it through another module, or call mock() inside a test.`,
    );
  }
  return start().then((exports) => ({ exports }));
}

export async function loadDeferred(
  link: Link,
  names: string[],
  start: () => Promise<unknown>,
): Promise<Link> {
  link.isDeferred = true;
  const wanting = mocksWantingRealBefore(link);
  for (const mock of wanting ? await wanting : []) await loadRealAhead(mock);
  const exports = (await whileLoadingLink(link, () => startDeferred(link, names, start))).exports as Bag;
  const missing = host().loader.checksImportedNames ? names.find((name) => !(name in exports)) : undefined;
  if (missing !== undefined)
    throw new SyntaxError(
      `The requested module '${link.specifier}' does not provide an export named '${missing}'`,
    );
  return withRealsLoaded(fillImported(link, exports), () => link);
}
