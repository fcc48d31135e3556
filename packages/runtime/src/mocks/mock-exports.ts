// Turns what a factory returned into what `import` and `require` give.
import { MARK, quote } from '@liveseam/protocol';
import type { Loaded } from '../host/roles';
import { exportNames } from '../modules/export-names';
import { currentExportsOf, isOurNamespace } from '../modules/our-namespaces';
import {
  asNativeImport,
  holderOf,
  isBuiltinExports,
  isCommonJs,
  isNamespace,
  noteOnlyForwards,
} from '../modules/shape';
import { failure, suggest } from '../support/errors';
import { type Bag, define, isFlaggedEsModule, isObject } from '../support/values';
import type { Mock, MockExports } from './mock';
import { isAccessor, withDefaultFollowing, withMembers } from './partial';

/** What each way of loading the mock gives. */
type Faces = Omit<MockExports, 'realNames'>;

/** The real module, if it had to be loaded. */
export type Real = Loaded | undefined;

/** An object with the flag by which compiled CommonJS tells an ES module. It follows `source` live. */
export function withEsModuleFlag(source: Bag): Bag {
  const exports: Bag = {};
  noteOnlyForwards(exports);
  define(exports, '__esModule', true, false);
  for (const key of Object.keys(source).filter((each) => each !== '__esModule' && each !== MARK)) {
    const set = (value: unknown): void => define(exports, key, value);
    Object.defineProperty(exports, key, {
      get: () => source[key],
      set,
      enumerable: true,
      configurable: true,
    });
  }
  return exports;
}

function isRealCommonJs(id: string, real: Real): boolean {
  if (real) return isCommonJs(real.exports) && !isFlaggedEsModule(holderOf(real.exports));
  const known = exportNames(id);
  return known !== undefined && known.commonJs && !known.names.includes('__esModule');
}

/** A whole module stands in for another as it is. */
export function moduleFaces(exports: unknown): Faces {
  if (!isNamespace(exports)) return { imported: exports, required: exports };
  return { imported: exports, required: isCommonJs(exports) ? holderOf(exports) : withEsModuleFlag(exports) };
}

/** For what takes the place of a real CommonJS module's exports as a whole. */
const wholeFaces = (exports: unknown): Faces => ({
  imported: asNativeImport(exports),
  required: exports,
  converted: exports,
});

function resultFaces(mock: Mock, given: unknown, real: Real): Faces {
  if (isOurNamespace(given)) return moduleFaces(currentExportsOf(given));
  if (typeof given !== 'object' || !isObject(given) || !Object.hasOwn(given, 'default'))
    return moduleFaces(given);
  const realWhole = real && isCommonJs(real.exports) ? (holderOf(real.exports) as Bag) : undefined;
  const result = real && realWhole === undefined ? withDefaultFollowing(real.exports as Bag, given) : given;
  const keepsRealWhole = realWhole !== undefined && result.default === realWhole;
  if (isFlaggedEsModule(result) && !keepsRealWhole) return moduleFaces(result);
  const asEsModule = withEsModuleFlag(result);
  const otherEntry = mock.ids[1];
  const importsCommonJs = keepsRealWhole || isRealCommonJs(mock.ids[0], real);
  if (!importsCommonJs && !(otherEntry && isRealCommonJs(otherEntry, undefined)))
    return moduleFaces(asEsModule);

  // In CommonJS a named export and that property of the default are one. Whichever the factory changed wins.
  const whole = result.default;
  const named = Object.keys(result).filter((key) => key !== 'default' && key !== 'module.exports');
  if (!isObject(whole)) return { imported: asEsModule, required: named.length > 0 ? asEsModule : whole };
  const isChanged = (key: string): boolean =>
    isAccessor(result, key) ||
    !(key in whole) ||
    (!Object.is(result[key], whole[key]) && !(realWhole && Object.is(result[key], realWhole[key])));
  const overrides = named.filter(isChanged);
  const changed = withMembers(whole, result, overrides);
  const required =
    keepsRealWhole && isFlaggedEsModule(whole) ? withDefaultFollowing(whole, changed) : changed;
  if (keepsRealWhole) return wholeFaces(required);
  return { imported: !importsCommonJs || overrides.length > 0 ? asEsModule : required, required };
}

function realNamesOf(mock: Mock, real: Real): { names: string[]; complete: boolean } | undefined {
  const builtin = real && holderOf(real.exports);
  if (isBuiltinExports(builtin))
    return { names: ['default', ...Object.getOwnPropertyNames(builtin)], complete: true };
  if (real && isNamespace(real.exports) && !isCommonJs(real.exports))
    return { names: Object.keys(real.exports), complete: true };
  return exportNames(mock.ids[0]);
}

/** A misspelt key would leave the real function running, or nothing at all, in silence. */
function checkKeys(mock: Mock, result: unknown, real: Real): void {
  if (typeof result !== 'object' || !isObject(result) || isOurNamespace(result)) return;
  const known = realNamesOf(mock, real);
  const isWholeDefault = !Object.hasOwn(result, 'default') && known?.names.includes('default');
  if (!known?.complete || isWholeDefault) return;
  const names = new Set(known.names);
  const wrong = Object.keys(result).find((key) => !names.has(key) && !key.startsWith('_'));
  if (wrong === undefined) return;
  const problem = `The mock of ${quote(mock.specifier)} has the key ${quote(wrong)}, which the real module does not export.`;
  const isOnDefault = wrong in Object(result.default);
  const remedy = isOnDefault
    ? ` It is a property of the default export: give default: merge(real.default, { ${wrong} }).`
    : suggest(wrong, names) || ` It exports ${known.names.slice(0, 12).join(', ') || 'nothing'}.`;
  throw failure(
    'UNKNOWN_EXPORT',
    `${problem}${remedy} A key that is only for the test must start with "_", or needs { check: false }.`,
    mock.site,
  );
}

export function mockExports(mock: Mock, result: unknown, real: Real): MockExports {
  const isFactory = mock.recipe.kind === 'factory';
  if (isFactory && result === undefined) {
    const remedy = 'Return the exports: () => ({ name: value }), with parentheses around the object.';
    throw failure(
      'FACTORY_EMPTY',
      `The factory for ${quote(mock.specifier)} returned nothing. ${remedy}`,
      mock.site,
    );
  }
  if (mock.check ?? isFactory) checkKeys(mock, result, real);
  const copiesCommonJs = real !== undefined && isCommonJs(real.exports);
  const faces = isFactory
    ? resultFaces(mock, result, real)
    : (copiesCommonJs ? wholeFaces : moduleFaces)(result);
  return {
    ...faces,
    realNames: () => realNamesOf(mock, real)?.names.filter((name) => name !== 'default') ?? [],
  };
}
