// `mock` and `unmock`: reads their arguments, and applies them in place.
import { quote } from '@liveseam/protocol';
import { callSite, checkOptionKeys, failure, suggest } from './errors';
import { host, tryResolve } from './host';
import { aliased, type Importer } from './importer';
import { announce, produce } from './produce';
import { importReal, realAtOnce } from './real';
import { addMock, inPlace, type Mock, mockFor, type Recipe, removeMock } from './registry';
import { currentScope, onRestore } from './scope';
import type { MockHandle } from './types';
import { DISPOSE, isPlainObject, isPromise } from './values';

export function resolvePath(importer: Importer, path: unknown, virtual = false): Mock['ids'] {
  if (typeof path !== 'string' || path === '') {
    const hint = isPromise(path)
      ? ' An import() stands for a path only if it is written in the call itself.'
      : '';
    throw failure(
      'BAD_ARGUMENT',
      `Expected the path of a module, but got ${typeof path === 'string' ? 'an empty string' : typeof path}.${hint}`,
    );
  }
  const specifier = aliased(importer, path);
  let id: string;
  try {
    id = host.resolve(specifier, importer, importer.kind);
  } catch (cause) {
    if (virtual) host.checkVirtual?.(importer, specifier);
    if (virtual) return [host.virtualId(specifier, importer)];
    if ((cause as { code?: string }).code?.startsWith('LIVESEAM_')) throw cause;
    const guess = suggest(path, host.neighbours?.(path, importer) ?? []);
    const remedy =
      'Write it as an import in that file would, or pass { virtual: true } if the module does not exist.';
    throw failure(
      'UNRESOLVED',
      `Cannot resolve ${quote(path)} from ${importer.file}.${guess} ${remedy}`,
      undefined,
      cause,
    );
  }
  const other = /^[./]/.test(specifier)
    ? id
    : tryResolve(specifier, importer, importer.kind === 'import' ? 'require' : 'import');
  return other === undefined || other === id ? [id] : [id, other];
}

export function createMock(owner: Importer, specifier: string, ids: Mock['ids'], recipe: Recipe): Mock {
  return {
    specifier,
    ids,
    recipe,
    owner,
    context: owner.context,
    scope: currentScope(),
    site: callSite(),
    status: 'due',
  };
}

/** `length` leaves out a parameter with a default value. */
const declaresParameter = (factory: { length: number }): boolean =>
  factory.length > 0 || /^[^(=]*\(\s*[\w${]/.test(Function.prototype.toString.call(factory));

export function readMockCall(importer: Importer, path: unknown, second?: unknown, third?: unknown): Mock {
  const [how, options = {}] =
    isPlainObject(second) && third === undefined ? [undefined, second] : [second, third];
  const call = `mock(${quote(path)})`;
  if (!isPlainObject(options) || !['function', 'string', 'undefined'].includes(typeof how)) {
    throw failure(
      'BAD_ARGUMENT',
      `${call} takes a factory, another path or options. To give exports, write () => exports.`,
    );
  }
  checkOptionKeys(
    call,
    options,
    ['spy', 'virtual'],
    ' To give exports, use a factory: () => ({ name: value }).',
  );
  if (options.spy && how !== undefined)
    throw failure('BAD_ARGUMENT', `${call} cannot have both { spy: true } and a replacement.`);

  const ids = resolvePath(importer, path, options.virtual === true);
  const specifier = path as string;
  const substitute =
    typeof how === 'string'
      ? resolvePath(importer, how)[0]
      : how || options.spy
        ? undefined
        : host.manualMockOf?.(ids[0], specifier, importer);
  if (typeof how === 'string' && substitute === ids[0])
    throw failure('BAD_ARGUMENT', `${call} cannot have the module stand in for itself.`);
  let recipe: Recipe =
    substitute === undefined
      ? { kind: options.spy ? 'spy' : 'automock' }
      : { kind: 'substitute', id: substitute };
  if (typeof how === 'function')
    recipe = { kind: 'factory', factory: how as () => unknown, needsReal: declaresParameter(how) };

  const needsReal = recipe.kind === 'factory' ? recipe.needsReal : recipe.kind !== 'substitute';
  if (needsReal && ids[0].startsWith('virtual:')) {
    throw failure(
      'BAD_ARGUMENT',
      `${quote(path)} does not exist, so it has no real exports. Give it a factory without a parameter.`,
    );
  }
  return createMock(importer, specifier, ids, recipe);
}

export function readUnmockCall(importer: Importer, path: unknown): Mock {
  const virtualId = typeof path === 'string' && host.virtualId(aliased(importer, path), importer);
  const ids = resolvePath(importer, path, !!virtualId && mockFor(virtualId, importer.context) !== undefined);
  return { ...createMock(importer, path as string, ids, { kind: 'real' }), status: 'done' };
}

/** Work that starts only if someone awaits it. */
const whenAwaited = (work: () => unknown): PromiseLike<void> => ({
  then: (resolve, reject) =>
    Promise.resolve()
      .then(work)
      .then(() => {})
      .then(resolve, reject),
});

function loadReal({ ids: [id], context, owner }: Mock): unknown {
  if (id.startsWith('virtual:') || mockFor(id, context)) return undefined;
  return realAtOnce(id, context, owner.kind) ?? importReal(id, context, owner);
}

export function createHandle(mock: Mock, undo: () => void, ready: () => unknown): MockHandle {
  const restore = (): PromiseLike<void> => {
    undo();
    // A real module that has not run may be one that must not, so it loads only for whoever waits for it.
    return whenAwaited(() => loadReal(mock));
  };
  const settled = { restore, [DISPOSE]: undo };
  return {
    ...settled,
    then: (resolve, reject) =>
      Promise.resolve(ready())
        .then(() => settled)
        .then(resolve, reject),
  };
}

/** Gives a function that takes the mock out again. */
export function register(table: Map<string, Mock[]>, mock: Mock): () => void {
  addMock(table, mock);
  announce(mock);
  return () => {
    removeMock(table, mock);
    announce(mock);
  };
}

export function mockInPlace(mock: Mock): MockHandle {
  const undo = onRestore(mock.scope, register(inPlace, mock));
  const check = (): void => {
    if (mock.error) throw mock.error;
  };
  const withdraw = (error: unknown): never => {
    undo();
    throw error;
  };
  try {
    const ready = produce(mock)?.then(check).catch(withdraw);
    check();
    return createHandle(mock, undo, () => ready);
  } catch (error) {
    return withdraw(error);
  }
}

export function unmockInPlace(entry: Mock): PromiseLike<void> {
  onRestore(entry.scope, register(inPlace, entry));
  return whenAwaited(() => loadReal(entry));
}
