// Makes a recipe of the user's factory.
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

/** Compiled code marks a factory that is written in the call, and whose parameter has a default value. */
export function markTakesReal(factory: object): object {
  withOptionalReal.add(factory);
  return factory;
}

/** A factory that is passed by name may have optional parameters for its other callers, such as overrides. */
export const takesReal = (factory: AnyFunction): boolean =>
  factory.length > 0 || withOptionalReal.has(factory);

const isAsync = (value: unknown): boolean =>
  (value as object | undefined)?.constructor?.name === 'AsyncFunction';

/** Vitest's factories get a function that imports the real module, and those who come from there call ours. */
function explainCall(parameter: string | undefined, error: unknown): string {
  const { name, message } = Object(error) as Partial<Error>;
  if (name !== 'TypeError' || message !== `${parameter} is not a function`) return '';
  return `. Its parameter is the real module itself, and is not to be called: write (real) => ({ ...real }).`;
}

/** The factory gets the real module as a namespace, which can be called if that is a CommonJS function. */
export function factoryRecipe(
  owner: Importer,
  id: string,
  factory: AnyFunction,
  settings: FactorySettings,
): Recipe {
  function run(real: Loaded | undefined): unknown {
    if (!real) return factory();
    const whole = isCommonJs(real.exports) ? holderOf(real.exports) : undefined;
    // A factory that was written for Vitest would run that function, and take its result for the module.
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
