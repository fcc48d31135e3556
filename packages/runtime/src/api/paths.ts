// Turns a path that the user gave to the API into ids.
import {
  idOfAddress,
  isFileId,
  isPackage,
  isPromise,
  type LoadKind,
  quote,
  virtualId,
  withoutQuery,
} from '@liveseam/protocol';
import { host, tryResolve } from '../host/current';
import type { Origin, WrittenPath } from '../host/roles';
import type { Mock, ModuleIds } from '../mocks/mock';
import { mockFor } from '../mocks/registry';
import { compiledPath } from '../modules/importers';
import type { Importer } from '../modules/records';
import { failure, suggest } from '../support/errors';

/** A file to resolve paths from, and the way in which it loads modules. */
export type Target = Origin & { kind: LoadKind };

function checkIsPath(path: unknown): asserts path is string {
  if (typeof path === 'string' && path !== '') return;
  const given = typeof path === 'string' ? 'an empty string' : typeof path;
  const hint = isPromise(path)
    ? ' An import() stands for a path only if it is written in the call itself.'
    : '';
  throw failure('BAD_ARGUMENT', `Expected the path of a module, but got ${given}.${hint}`);
}

function unresolved(importer: Origin, path: string, cause: unknown): unknown {
  if ((cause as { code?: string }).code?.startsWith('LIVESEAM_')) return cause;
  const guess = suggest(path, host().resolver.neighbours(path, importer));
  const remedy =
    'Write it as an import in that file would, or pass { virtual: true } if the module does not exist.';
  return failure(
    'UNRESOLVED',
    `Cannot resolve ${quote(path)} from ${importer.file}.${guess} ${remedy}`,
    undefined,
    cause,
  );
}

/** Node resolves a URL of any scheme to itself, so success does not show that the module exists. */
const isUncheckedAddress = (id: string, specifier: string): boolean =>
  id === idOfAddress(specifier) && !isFileId(id) && !id.startsWith('node:');

/** Resolves from the caller, or from `target` if that is given, as for `resolveFrom: 'target'`. */
export function resolvePath(caller: Importer, path: unknown, virtual = false, target?: Target): ModuleIds {
  checkIsPath(path);
  const { resolver } = host();
  const specifier = compiledPath(caller, path);
  // If a Babel plugin rewrote an alias (`@/db` to `../db`), the result is relative to the caller, and not to the
  // target.
  const wasAliasRewritten = specifier[0] !== path[0];
  const importer = target && !wasAliasRewritten ? target : caller;
  // A package may have one entry for `import` and another for `require`, and a mock stands for both.
  const resolveOtherWay = (): string | undefined =>
    /^[./]/.test(specifier)
      ? undefined
      : tryResolve(specifier, importer, importer.kind === 'import' ? 'require' : 'import');
  // An import of a path such as `cloud:workers` resolves to that URL, so a virtual mock answers that id too.
  const asVirtual = (address: string | undefined): ModuleIds => {
    resolver.checkVirtual(caller, specifier);
    const id = virtualId(specifier, importer.file);
    return address !== undefined && isUncheckedAddress(address, specifier) ? [id, address] : [id];
  };
  let id: string;
  try {
    id = resolver.resolve(specifier, importer, importer.kind);
  } catch (cause) {
    if (!virtual) throw unresolved(importer, path, cause);
    return asVirtual(resolveOtherWay());
  }
  if (virtual && isUncheckedAddress(id, specifier)) return asVirtual(id);
  // Another loader may add a different query at each import, so a path without one stands for the whole file.
  if (!/.[?#]/.test(specifier)) id = withoutQuery(id);
  const other = resolveOtherWay();
  return other === undefined || other === id ? [id] : [id, other];
}

/** Tells the runner of a project file that loads through our API, since no import statement shows that. */
export function noteLoadByApi(id: string, path: string, caller: Importer): void {
  if (isFileId(id) && !isPackage(id)) host().runner.noteLoadByApi?.(id, caller, path);
}

/** The caller is about to load the real module at a path that it gave to the API. */
export function beforeLoadingReal(id: string, path: unknown, caller: Importer): void {
  host().resolver.checkQuery?.(id, { specifier: path as string, from: caller });
  noteLoadByApi(id, path as string, caller);
}

const pathOfMock = ({ owner, specifier, from = owner }: Mock): WrittenPath => ({
  specifier: compiledPath(owner, specifier),
  from,
});

function checkNoClash(mock: Mock, hidden: Mock | undefined): void {
  if (hidden) host().resolver.checkSameModule(mock.ids[0], pathOfMock(mock), pathOfMock(hidden));
}

/**
 * Returns the mock or `unmock`. Throws if it would hide the mock of another module that has the same id on this host.
 */
export function withoutClash(mock: Mock): Mock {
  checkNoClash(mock, mockFor(mock.ids[0], mock.context));
  return mock;
}

/** The same check among the mocks of one `importWith` call. */
export function checkApart(mocks: Mock[]): void {
  const byId = new Map<string, Mock>();
  for (const mock of mocks) {
    checkNoClash(mock, byId.get(mock.ids[0]));
    byId.set(mock.ids[0], mock);
  }
}
