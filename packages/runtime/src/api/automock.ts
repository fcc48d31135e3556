// `automock(value, options)`.
import { automockValue } from '../mocks/automock';
import { spyOnValueDeeply } from '../mocks/spy-deeply';
import { isOurNamespace } from '../modules/our-namespaces';
import { isNamespace } from '../modules/shape';
import { checkOptionKeys, failure } from '../support/errors';
import { isObject, isPlainObject } from '../support/values';

export function automock(value: unknown, options: unknown = {}): unknown {
  if (!isObject(value) || Array.isArray(value) || !isPlainObject(options)) {
    const hint = typeof value === 'string' ? ' For the module at a path, use mock(path).' : '';
    throw failure('BAD_ARGUMENT', `automock() takes an object, a class or a function, and options.${hint}`);
  }
  checkOptionKeys('automock()', options, ['spy']);
  const real = isOurNamespace(value) || isNamespace(value) ? { ...value } : value;
  return options.spy ? spyOnValueDeeply(real) : automockValue(real);
}
