// The one file that reads a function's source. There is no other way to learn these facts, and the function may come
// from a package that the plugin never saw. Comments, strings and layout never count.
import { remember } from '@liveseam/protocol';
import tokenize from 'js-tokens';

const codes = new WeakMap<object, string>();

const sourceOf = (value: object): string => Function.prototype.toString.call(value);

function tokensOf(source: string): string[] {
  const tokens: string[] = [];
  for (const { type, value } of tokenize(source)) {
    if (/String|Template|RegularExpression/.test(type)) tokens.push('""');
    else if (!/Comment|WhiteSpace|LineTerminator/.test(type)) tokens.push(value);
  }
  return tokens;
}

/** The function's tokens with one space around each, as in ` ( a ) => a . b ( "" ) `. Empty for any other value. */
const codeOf = (value: unknown): string =>
  typeof value === 'function' ? remember(codes, value, () => ` ${tokensOf(sourceOf(value)).join(' ')} `) : '';

/**
 * For a native function, its name, which is empty for a proxy or a bound function. Undefined for any other value. No
 * JavaScript function can have the body `[native code]`, so the source needs no tokenizing.
 */
export const nativeNameOf = (value: unknown): string | undefined =>
  typeof value === 'function'
    ? /^function ?([^(]*)\(\)\s*\{\s*\[native code]\s*}\s*$/.exec(sourceOf(value))?.[1]
    : undefined;

const isNative = (value: unknown): boolean => nativeNameOf(value) !== undefined;

/** Whether a call may use its `this`. Most functions lack these words altogether, so search before tokenizing. */
export const maySeeThis = (value: unknown): boolean =>
  typeof value !== 'function' ||
  isNative(value) ||
  (/this|super|eval/.test(sourceOf(value)) && /(?<!\.) (this|super|eval) /.test(codeOf(value)));

/** The helpers that Babel, tsc, SWC and esbuild call when they compile `#name` away. */
const PRIVATE_HELPER =
  /_(class(Static)?Private|class_(static_)?private_|assertClassBrand|_private(Get|Set|In|Method|Wrapper))/;

/** As in `secrets.get(this)`, which is how private state was kept before there were private names. */
const KEYED_BY_THIS = / \. (get|has|set) \( this [,)] /;

/** Whether a method may work only on the original object. A proxy or a copy lacks its private members and slots. */
export const mayUsePrivateState = (method: unknown): boolean =>
  isNative(method) || [/ #/, PRIVATE_HELPER, KEYED_BY_THIS].some((sign) => sign.test(codeOf(method)));

export const callsSuper = (method: unknown): boolean => / super [.[] /.test(codeOf(method));

export const constructsThis = (method: unknown): boolean => / new (\( )*this (?![.[] )/.test(codeOf(method));

export const hasPrivateStatics = (Class: unknown): boolean =>
  / static ((async|get|set|accessor|\*) )*#/.test(codeOf(Class));

export function firstParameterOf(value: unknown): string | undefined {
  const found = /^(?: async)? ([\w$]+) =>|^[^(]*\( ([\w$]+) /.exec(codeOf(value));
  return found?.[1] ?? found?.[2];
}

/** Matches Vitest's style, `async (load) => ({ ...(await load()) })`. A compiler may have made `await` a `yield`. */
export const awaitsCallOfParameter = (value: unknown): boolean =>
  ['await', 'yield'].some((word) => codeOf(value).includes(` ${word} ${firstParameterOf(value)} ( ) `));
