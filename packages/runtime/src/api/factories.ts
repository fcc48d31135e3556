// Turns the user's factory into a mock's recipe, and decides whether it gets the real module.
import type { Loaded } from '../host/roles';
import { createNamespace } from '../lookups/namespace';
import type { Recipe } from '../mocks/mock';
import { realLink } from '../modules/links';
import type { Importer } from '../modules/records';
import { holderOf, isCommonJs } from '../modules/shape';
import { awaitsCallOfParameter, firstParameterOf } from '../support/function-code';
import type { AnyFunction } from '../support/values';

type FactorySettings = Pick<Extract<Recipe, { kind: 'factory' }>, 'needsReal' | 'follows'>;

const withOptionalReal = new WeakSet<object>();

/** Compiled code calls this for a factory such as `(real = {}) => …`, written in the call, whose `length` is 0. */
export function markTakesReal(factory: object): object {
  withOptionalReal.add(factory);
  return factory;
}

/**
 * Whether the factory wants the real module. An optional parameter of a factory that is passed by name does not count:
 * it may be for the function's other callers, as in `createFake(overrides = {})`.
 */
export const takesReal = (factory: AnyFunction): boolean =>
  factory.length > 0 || withOptionalReal.has(factory);

const isAsync = (value: unknown): boolean =>
  (value as object | undefined)?.constructor?.name === 'AsyncFunction';

/** A hint for a factory that has called its parameter. In Vitest, that parameter is the function `importOriginal`. */
function explainCall(parameter: string | undefined, error: unknown): string {
  const { name, message } = Object(error) as Partial<Error>;
  if (name !== 'TypeError' || message !== `${parameter} is not a function`) return '';
  return `. Its parameter is the real module itself, and is not to be called: write (real) => ({ ...real }).`;
}

/** The factory gets the real module as a namespace. If the module is a CommonJS function, that can be called too. */
export function factoryRecipe(
  owner: Importer,
  id: string,
  factory: AnyFunction,
  settings: FactorySettings,
): Recipe {
  function run(real: Loaded | undefined): unknown {
    if (!real) return factory();
    const whole = isCommonJs(real.exports) ? holderOf(real.exports) : undefined;
    // A factory in Vitest's style does `await real()`. If the namespace could be called, that would run the module's
    // function and take its result for the exports. Let it throw instead, so that `explainCall` gives a hint.
    const isMistaken = typeof whole === 'function' && !isAsync(whole) && awaitsCallOfParameter(factory);
    return factory(createNamespace(realLink(owner, real.exports, id), isMistaken ? undefined : whole));
  }
  return {
    kind: 'factory',
    factory: run,
    ...settings,
    isAsync: isAsync(factory),
    explain: (error) => explainCall(firstParameterOf(factory), error),
  };
}
