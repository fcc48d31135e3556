// Recognises the code that tsc, SWC, esbuild, Babel, tsx and Istanbul generate, for files that one of them has compiled
// before the plugin sees them.
import type { NodePath, types as t } from '@babel/core';
import type { Compilation } from '../compilation';
import {
  calledName,
  expressionOf,
  isImportCall,
  isWrapper,
  keyOf,
  sourceOf,
  staticString,
  unwrap,
} from '../nodes';

/**
 * The helper that a compiler wraps around a `require`: none, the one for a default import, or the one for `import *`.
 * `node` is esbuild's `__toESM(…, 1)`, under which the default export is the whole module, as in Node.
 */
export type Interop = 'none' | 'default' | 'namespace' | 'node';

export interface Load {
  call: t.CallExpression;
  interop: Interop;
  /** The `require` stands for an `export * from`. */
  isStar: boolean;
}

type Helper = 'default' | 'namespace' | 'star' | 'getters' | 'exports' | 'spread' | 'name' | 'metadata';

const HELPERS: [Helper, RegExp][] = [
  ['default', /^(__importDefault|_?interopRequireDefault|_interop_require_default)\d*$/],
  ['namespace', /^(__importStar|__toESM|_?interopRequireWildcard|_interop_require_wildcard)\d*$/],
  ['star', /^(__exportStar|_exportStar|_export_star|__reExport)\d*$/],
  ['getters', /^__?export\d*$/],
  ['exports', /^__toCommonJS\d*$/],
  ['spread', /^(__assign|__spread(Values|Props)|_extends|_objectSpread|_object_spread(_props)?)\d*$/],
  ['name', /^__name\d*$/],
  ['metadata', /^(__metadata|_ts_metadata)\d*$/],
];

/** Whether a node is one of Istanbul's coverage counters, such as `cov_1x().s[3]++`. */
export function isCounter(node: t.Node): boolean {
  let table: t.Node | undefined = node.type === 'UpdateExpression' ? node.argument : undefined;
  while (table?.type === 'MemberExpression' && table.computed) table = table.object;
  return (
    table?.type === 'MemberExpression' &&
    /^[sfb]$/.test(keyOf(table)!) &&
    /^cov_\w+$/.test(calledName(table.object))
  );
}

export const doesNothing = (node: t.Statement): boolean =>
  node.type === 'EmptyStatement' || (node.type === 'ExpressionStatement' && isCounter(node.expression));

/**
 * Whether a node is a generated sequence in which only the last value matters: `(0, value)`, which drops a call's
 * receiver, or `(counter, value)`.
 */
export const isGeneratedSequence = (node: t.Node): node is t.SequenceExpression =>
  node.type === 'SequenceExpression' &&
  node.expressions.slice(0, -1).every((each) => each.type === 'NumericLiteral' || isCounter(each));

/** Looks through parentheses, casts and generated sequences. */
export function valueOf(start: t.Node): t.Node {
  const node = unwrap(start);
  return isGeneratedSequence(node) ? valueOf(node.expressions.at(-1)!) : node;
}

/** The opposite of `valueOf`: climbs to the outermost expression that has the same value. */
export function outermostValue(start: NodePath): NodePath {
  const { parent, parentPath, node } = start;
  const hasSameValue =
    isWrapper(parent) || (isGeneratedSequence(parent) && parent.expressions.at(-1) === node);
  return hasSameValue ? outermostValue(parentPath!) : start;
}

function helperName(start: t.Node): string {
  const node = valueOf(start);
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' ? node.name : '';
  const key = keyOf(node) ?? '';
  // SWC and Babel import each helper from a module of its own, and call it as `_helper._()` or `_helper.default()`.
  return key === '_' || key === 'default' ? helperName(node.object) : key;
}

/** Which of the compilers' helpers this node calls. */
export function helperOf(node: t.Node): Helper | undefined {
  const name = node.type === 'CallExpression' ? helperName(node.callee) : '';
  return name === '' ? undefined : HELPERS.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Reads a `require` call, bare or inside interop helpers, as in `__importDefault(require('a'))`. */
export function loadIn(start: t.Node | null | undefined): Load | undefined {
  const node = start && valueOf(start);
  if (node?.type !== 'CallExpression') return undefined;
  if ((node.callee as t.Identifier).name === 'require') return { call: node, interop: 'none', isStar: false };
  const helper = helperOf(node);
  const inner = helper && node.arguments.map(loadIn).find(Boolean);
  if (!inner) return undefined;
  // Before version 3.9, tsc wrote `export *` as `__export(require(…))`. Other compilers use that name for getters.
  if (helper === 'star' || helper === 'getters') return { ...inner, isStar: true };
  if (helper !== 'default' && helper !== 'namespace') return undefined;
  return { ...inner, interop: node.arguments[1]?.type === 'NumericLiteral' ? 'node' : helper };
}

/** The expression that a function returns, if returning it is all that the function does. */
export function returnedBy(start: t.Node | undefined): t.Node | undefined {
  const node = start && valueOf(start);
  if (!node || !/^((Arrow)?FunctionExpression|ObjectMethod)$/.test(node.type)) return undefined;
  const { body } = node as t.ArrowFunctionExpression;
  if (body.type !== 'BlockStatement') return valueOf(body);
  const first = body.body.find((each) => !doesNothing(each));
  return first?.type === 'ReturnStatement' && first.argument ? valueOf(first.argument) : undefined;
}

/**
 * Whether a callback is the one that tsx appends to an `import()`, to unwrap the default export of compiled CommonJS.
 */
function picksDefault(callback: t.Node | undefined): boolean {
  const { body } = (callback ?? {}) as t.ArrowFunctionExpression;
  const last = body?.type === 'BlockStatement' ? body.body.at(-1) : undefined;
  const { test } = ((last as t.ReturnStatement | undefined)?.argument ?? {}) as t.ConditionalExpression;
  const check = test?.type === 'LogicalExpression' ? test.right : undefined;
  return check?.type === 'BinaryExpression' && staticString(check.left) === '__esModule';
}

/** The path in `import(path)`, or in its compiled form, `Promise.resolve().then(() => require(path))`. */
export function pathOfImport(start: t.Node): t.Expression | undefined {
  const node = valueOf(start);
  if (isImportCall(node)) return sourceOf(node);
  if (node.type !== 'CallExpression' || keyOf(node.callee) !== 'then') return undefined;
  const promise = (node.callee as t.MemberExpression).object;
  if (picksDefault(node.arguments[0])) return pathOfImport(promise);
  if (promise.type !== 'CallExpression' || keyOf(promise.callee) !== 'resolve') return undefined;
  // A computed path is compiled to `Promise.resolve(path).then((s) => require(s))`.
  const load = loadIn(returnedBy(node.arguments[0]));
  return load && ((promise.arguments[0] ?? load.call.arguments[0]) as t.Expression);
}

/** esbuild and SWC list the exports for Node's lexer in `0 && (module.exports = { … })`, which never runs. */
export const isLexerHint = (node: t.Node): boolean =>
  node.type === 'LogicalExpression' && node.left.type === 'NumericLiteral' && node.left.value === 0;

/**
 * tsx wraps its CommonJS output in a function: `__filename = '/a.ts'; (() => { … })()`. This makes the function's
 * statements those of the program, and returns the function that puts them back.
 */
export function openTsxWrapper({ program }: Compilation): (() => void) | undefined {
  const outside = program.node.body;
  const [first, second] = outside.length === 2 ? outside.map(expressionOf) : [];
  const setsFilename =
    first?.type === 'AssignmentExpression' && (first.left as t.Identifier).name === '__filename';
  const wrapper = setsFilename && second?.type === 'CallExpression' ? second.callee : undefined;
  if (wrapper?.type !== 'ArrowFunctionExpression' || wrapper.body.type !== 'BlockStatement') return undefined;
  const block = wrapper.body;
  program.node.body = block.body;
  program.scope.crawl();
  return () => {
    block.body = program.node.body;
    program.node.body = outside;
  };
}
