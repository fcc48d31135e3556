// Makes a recipe of the user's factory.
import type { Loaded } from '../host/roles';
import { createNamespace } from '../lookups/namespace';
import type { Recipe } from '../mocks/mock';
import { realLink } from '../modules/links';
import type { Importer } from '../modules/records';
import { holderOf, isCommonJs } from '../modules/shape';
import { sourceOf } from '../support/receivers';
import type { AnyFunction } from '../support/values';

type FactorySettings = Pick<
  Extract<Recipe, { kind: 'factory' }>,
  'needsReal' | 'checksKeys' | 'isStrict' | 'follows'
>;

/** Both checks are on unless the user's options turn them off. */
export const checksIn = (options: {
  check?: unknown;
  strict?: unknown;
}): Pick<FactorySettings, 'checksKeys' | 'isStrict'> => ({
  checksKeys: options.check !== false,
  isStrict: options.strict !== false,
});

const withOptionalReal = new WeakSet<object>();

/** Compiled code marks a factory that is written in the call, and whose parameter has a default value. */
export function markTakesReal(factory: object): object {
  withOptionalReal.add(factory);
  return factory;
}

/** A factory that is passed by name may have optional parameters for its other callers, such as overrides. */
export const takesReal = (factory: AnyFunction): boolean =>
  factory.length > 0 || withOptionalReal.has(factory);

function parameterOf(factory: AnyFunction): string | undefined {
  const found = /^(?:async\s*)?(?:([\w$]+)\s*=>|[^(]*\(\s*([\w$]+))/.exec(sourceOf(factory));
  return found?.[1] ?? found?.[2];
}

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
    // Calling `importOriginal` would run that function, and take its result for the module.
    const isCallable =
      isCommonJs(real.exports) && !/^import(Original|Actual)$/.test(parameterOf(factory) ?? '');
    return factory(
      createNamespace(realLink(owner, real.exports, id), isCallable ? holderOf(real.exports) : undefined),
    );
  }
  return {
    kind: 'factory',
    factory: run,
    ...settings,
    isAsync: factory.constructor?.name === 'AsyncFunction',
    explain: (error) => explainCall(parameterOf(factory), error),
  };
}
