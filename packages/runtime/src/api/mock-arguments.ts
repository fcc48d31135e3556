// Reads the arguments of `mock` and `unmock` into a record, and checks them.
import { isVirtualId, quote, virtualId } from '@liveseam/protocol';
import { host } from '../host/current';
import { type Checks, createMock, type Mock, moduleNeededBy, type Recipe } from '../mocks/mock';
import { mockFor } from '../mocks/registry';
import { compiledPath } from '../modules/importers';
import type { Importer } from '../modules/records';
import { checkOptionKeys, failure } from '../support/errors';
import { type AnyFunction, type Bag, isPlainObject } from '../support/values';
import { factoryRecipe, takesReal } from './factories';
import { noteLoadByApi, resolvePath, withoutClash } from './paths';

function recipeOf(importer: Importer, path: string, id: string, how: unknown, options: Bag): Recipe {
  if (typeof how === 'function')
    return factoryRecipe(importer, id, how as AnyFunction, { needsReal: takesReal(how as AnyFunction) });
  if (options.spy) return { kind: 'spy', isDeep: Boolean(options.deep) };
  if (how === undefined) {
    const manual = host().resolver.manualMockOf(id, path, importer);
    return manual === undefined ? { kind: 'automock' } : { kind: 'substitute', id: manual };
  }
  const [substitute] = resolvePath(importer, how);
  if (substitute === id)
    throw failure('BAD_ARGUMENT', `mock(${quote(path)}) cannot have the module stand in for itself.`);
  return { kind: 'substitute', id: substitute };
}

export function readMockCall(importer: Importer, path: unknown, second?: unknown, third?: unknown): Mock {
  const [how, options = {}] =
    isPlainObject(second) && third === undefined ? [undefined, second] : [second, third];
  const call = `mock(${quote(path)})`;
  if (!isPlainObject(options) || !['function', 'string', 'undefined'].includes(typeof how))
    throw failure(
      'BAD_ARGUMENT',
      `${call} takes a factory, another path or options. To give exports, write () => exports.`,
    );
  checkOptionKeys(
    call,
    options,
    ['spy', 'deep', 'virtual', 'check', 'strict'],
    ' To give exports, use a factory: () => ({ name: value }).',
  );
  const notBoolean = Object.keys(options).find(
    (key) => !['boolean', 'undefined'].includes(typeof options[key]),
  );
  if (notBoolean) throw failure('BAD_ARGUMENT', `In ${call}, ${quote(notBoolean)} is true or false.`);
  if (options.spy && how !== undefined)
    throw failure('BAD_ARGUMENT', `${call} cannot have both { spy: true } and a replacement.`);
  if (options.deep && !options.spy)
    throw failure(
      'BAD_ARGUMENT',
      `${call} has { deep: true }, which is for spies. Write { spy: true, deep: true }.`,
    );

  const ids = resolvePath(importer, path, options.virtual === true);
  const recipe = recipeOf(importer, path as string, ids[0], how, options);
  if (recipe.kind === 'substitute') noteLoadByApi(recipe.id, (how ?? path) as string, importer);
  const { check, strict } = options as Checks;
  const mock = { ...createMock(importer, path as string, ids, recipe), check, strict };
  if (isVirtualId(ids[0]) && moduleNeededBy(mock) === ids[0]) {
    const problem = `${quote(path)} does not exist, so it has no real exports.`;
    throw failure('BAD_ARGUMENT', `${problem} Give it a factory without a parameter.`);
  }
  return withoutClash(mock);
}

export function readUnmockCall(importer: Importer, path: unknown): Mock {
  const isMockedAsVirtual =
    typeof path === 'string' &&
    mockFor(virtualId(compiledPath(importer, path), importer.file), importer.context) !== undefined;
  const ids = resolvePath(importer, path, isMockedAsVirtual);
  return withoutClash(createMock(importer, path as string, ids, { kind: 'real' }));
}
