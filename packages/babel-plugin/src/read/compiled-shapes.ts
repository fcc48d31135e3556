// The expressions that tsc, SWC, esbuild, Babel and Istanbul write, and what each stands for.
import type { NodePath, types as t } from '@babel/core';
import { isImportCall, isWrapper, keyOf, sourceOf, staticString, unwrap } from '../nodes';

/** What a compiler wraps a `require` in. Under `node`, the default export is the whole module, as in Node itself. */
export type Interop = 'none' | 'default' | 'namespace' | 'node';

export interface Load {
  call: t.CallExpression;
  interop: Interop;
  /** It is the source of an `export *`. */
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

const HELPER_PACKAGES = /^(tslib$|@swc\/helpers\b|regenerator-runtime\b|core-js\b)|@babel[/\\]runtime/;

export const holdsHelpers = (specifier: string): boolean => HELPER_PACKAGES.test(specifier);

/** `cov_1x().s[3]++`, with which Istanbul counts. */
export function isCounter(node: t.Node): boolean {
  let table: t.Node | undefined = node.type === 'UpdateExpression' ? node.argument : undefined;
  while (table?.type === 'MemberExpression' && table.computed) table = table.object;
  const root = table?.type === 'MemberExpression' && /^[sfb]$/.test(keyOf(table)!) ? table.object : undefined;
  return root?.type === 'CallExpression' && /^cov_\w+$/.test((root.callee as t.Identifier).name ?? '');
}

export const doesNothing = (node: t.Statement): boolean =>
  node.type === 'EmptyStatement' || (node.type === 'ExpressionStatement' && isCounter(node.expression));

/** `(0, value)`, which drops a call's receiver, or `(counter, value)`. */
export const onlyHandsOn = (node: t.Node): node is t.SequenceExpression =>
  node.type === 'SequenceExpression' &&
  node.expressions.slice(0, -1).every((each) => each.type === 'NumericLiteral' || isCounter(each));

export function valueOf(start: t.Node): t.Node {
  const node = unwrap(start);
  return onlyHandsOn(node) ? valueOf(node.expressions.at(-1)!) : node;
}

/** The outermost expression that has the same value. */
export function outermostValue(start: NodePath): NodePath {
  const { parent, parentPath, node } = start;
  const isHandedOn = isWrapper(parent) || (onlyHandsOn(parent) && parent.expressions.at(-1) === node);
  return isHandedOn ? outermostValue(parentPath!) : start;
}

function calleeName(start: t.Node): string {
  const node = valueOf(start);
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' ? node.name : '';
  const key = keyOf(node) ?? '';
  // SWC and Babel give each helper a module of its own.
  return key === '_' || key === 'default' ? calleeName(node.object) : key;
}

/** Which of the compilers' helpers this node calls. */
export function helperOf(node: t.Node): Helper | undefined {
  const name = node.type === 'CallExpression' ? calleeName(node.callee) : '';
  return name === '' ? undefined : HELPERS.find(([, pattern]) => pattern.test(name))?.[0];
}

export const isCallOfObject = (node: t.Node, method: RegExp): boolean =>
  node.type === 'CallExpression' &&
  node.callee.type === 'MemberExpression' &&
  (node.callee.object as t.Identifier).name === 'Object' &&
  method.test(keyOf(node.callee) ?? '');

/** Reads a `require`, in whatever helpers. */
export function loadIn(start: t.Node | null | undefined): Load | undefined {
  const node = start && valueOf(start);
  if (node?.type !== 'CallExpression') return undefined;
  if ((node.callee as t.Identifier).name === 'require') return { call: node, interop: 'none', isStar: false };
  const helper = helperOf(node);
  const inner = helper && node.arguments.map(loadIn).find(Boolean);
  if (!inner) return undefined;
  // Before version 3.9, tsc's helper for a star had the name that others give to their table of getters.
  if (helper === 'star' || helper === 'getters') return { ...inner, isStar: true };
  if (helper !== 'default' && helper !== 'namespace') return undefined;
  return { ...inner, interop: node.arguments[1]?.type === 'NumericLiteral' ? 'node' : helper };
}

/** What a function that does nothing else returns. */
export function returnedBy(start: t.Node | undefined): t.Node | undefined {
  const node = start && valueOf(start);
  if (!node || !/^((Arrow)?FunctionExpression|ObjectMethod)$/.test(node.type)) return undefined;
  const { body } = node as t.ArrowFunctionExpression;
  if (body.type !== 'BlockStatement') return valueOf(body);
  const first = body.body.find((each) => !doesNothing(each));
  return first?.type === 'ReturnStatement' && first.argument ? valueOf(first.argument) : undefined;
}

/** Whether a callback is the one with which tsx picks the default export of compiled CommonJS. */
function picksDefault(callback: t.Node | undefined): boolean {
  const { body } = (callback ?? {}) as t.ArrowFunctionExpression;
  const last = body?.type === 'BlockStatement' ? body.body.at(-1) : undefined;
  const { test } = ((last as t.ReturnStatement | undefined)?.argument ?? {}) as t.ConditionalExpression;
  const check = test?.type === 'LogicalExpression' ? test.right : undefined;
  return check?.type === 'BinaryExpression' && staticString(check.left) === '__esModule';
}

/** The path in an `import()`, as it was written or as it was compiled. */
export function pathOfImport(start: t.Node): t.Expression | undefined {
  const node = valueOf(start);
  if (isImportCall(node)) return sourceOf(node);
  if (node.type !== 'CallExpression' || keyOf(node.callee) !== 'then') return undefined;
  const promise = (node.callee as t.MemberExpression).object;
  if (picksDefault(node.arguments[0])) return pathOfImport(promise);
  if (promise.type !== 'CallExpression' || keyOf(promise.callee) !== 'resolve') return undefined;
  // A path that is computed goes through the promise.
  const load = loadIn(returnedBy(node.arguments[0]));
  return load && ((promise.arguments[0] ?? load.call.arguments[0]) as t.Expression);
}
