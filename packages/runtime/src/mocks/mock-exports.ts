// Turns what a factory returned into what `import` and `require` give.
import { isObject, MARK, quote } from '@liveseam/protocol';
import type { Loaded } from '../host/roles';
import { exportNames } from '../modules/export-names';
import {
  asNativeImport,
  currentExportsOf,
  holderOf,
  isBuiltinExports,
  isCommonJs,
  isNamespace,
  isOurNamespace,
  noteOnlyForwards,
} from '../modules/shape';
import { defineLive } from '../support/copies';
import { failure, suggest } from '../support/errors';
import { type Bag, define, isFlaggedEsModule } from '../support/values';
import type { Mock, MockExports } from './mock';
import { isAccessor, withDefaultFollowing, withMembers } from './partial';

/** The mock's exports in each form: for `import`, for `require`, and for an import that was compiled to `require`. */
type Forms = Omit<MockExports, 'realNames'>;

/** The real module, if it had to be loaded. */
export type Real = Loaded | undefined;

/**
 * An ES module as compiled CommonJS expects it: an object with the `__esModule` flag. Each read of an export gives
 * `map(source[key])`, so the exports stay live.
 */
export function withEsModuleFlag(source: Bag, map = (value: unknown): unknown => value): Bag {
  const exports: Bag = {};
  noteOnlyForwards(exports);
  define(exports, '__esModule', true, false);
  for (const key of Object.keys(source))
    if (key !== '__esModule' && key !== MARK) defineLive(exports, key, () => map(source[key]));
  return exports;
}

function isRealCommonJs(id: string, real: Real): boolean {
  if (real) return isCommonJs(real.exports) && !isFlaggedEsModule(holderOf(real.exports));
  const known = exportNames(id);
  return known !== undefined && known.commonJs && !known.names.includes('__esModule');
}

/** The forms of exports that are used as they are, such as those of a substitute module. */
export function moduleForms(exports: unknown): Forms {
  if (!isNamespace(exports)) return { imported: exports, required: exports };
  return { imported: exports, required: isCommonJs(exports) ? holderOf(exports) : withEsModuleFlag(exports) };
}

/** The forms of a value that replaces a real CommonJS module's `module.exports`. */
const wholeForms = (exports: unknown): Forms => ({
  imported: asNativeImport(exports),
  required: exports,
  converted: exports,
});

/**
 * The forms of a factory's result. If it has a `default` key, what `require` gives depends on whether the real module
 * is CommonJS: see the table under "Factories" in docs/api.md.
 */
function resultForms(mock: Mock, given: unknown, real: Real): Forms {
  if (isOurNamespace(given)) return moduleForms(currentExportsOf(given));
  if (typeof given !== 'object' || !isObject(given) || !Object.hasOwn(given, 'default'))
    return moduleForms(given);
  const realWhole = real && isCommonJs(real.exports) ? (holderOf(real.exports) as Bag) : undefined;
  const result = real && realWhole === undefined ? withDefaultFollowing(real.exports as Bag, given) : given;
  const keepsRealWhole = realWhole !== undefined && result.default === realWhole;
  if (isFlaggedEsModule(result) && !keepsRealWhole) return moduleForms(result);
  const asEsModule = withEsModuleFlag(result);
  const otherEntry = mock.ids[1];
  const importsCommonJs = keepsRealWhole || isRealCommonJs(mock.ids[0], real);
  if (!importsCommonJs && !(otherEntry && isRealCommonJs(otherEntry, undefined)))
    return moduleForms(asEsModule);

  // In CommonJS, the named export `x` and `default.x` are the same property. If the factory changed the named one,
  // `require` must see that, so it gets a copy of the default with those changes.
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
  if (keepsRealWhole) return wholeForms(required);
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

/** Throws if the mock has a key that the real module lacks. A misspelt key would silently mock nothing. */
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
  const optOut = ' A key that is only for the test must start with "_", or needs { check: false }.';
  throw failure('UNKNOWN_EXPORT', problem + remedy + optOut, mock.site);
}

export function mockExports(mock: Mock, result: unknown, real: Real): MockExports {
  const isFactory = mock.recipe.kind === 'factory';
  if (isFactory && result === undefined) {
    const problem = `The factory for ${quote(mock.specifier)} returned nothing.`;
    const remedy = 'Return the exports: () => ({ name: value }), with parentheses around the object.';
    throw failure('FACTORY_EMPTY', `${problem} ${remedy}`, mock.site);
  }
  const isInterpreted = isFactory && !mock.recipe.isVerbatim;
  if (mock.check ?? isInterpreted) checkKeys(mock, result, real);
  const copiesCommonJs = !isFactory && real !== undefined && isCommonJs(real.exports);
  const forms = isInterpreted
    ? resultForms(mock, result, real)
    : (copiesCommonJs ? wholeForms : moduleForms)(result);
  return {
    ...forms,
    realNames: () => realNamesOf(mock, real)?.names.filter((name) => name !== 'default') ?? [],
  };
}
