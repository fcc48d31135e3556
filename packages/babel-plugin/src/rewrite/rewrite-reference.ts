// Turns one read of a name into a lookup. The original expression stays as the lookup's argument, and is the result
// while nothing is patched, so the engine still handles temporal dead zones and live bindings. The lookup adds no
// branch and no function, because coverage tools would count those.
//
//   rate * 2     →  _ls$rate.read(rate) * 2
//   tax(total)   →  _ls$tax.callee(tax)(total)
//   <Logo />     →  (_ls_tag = _ls$Logo.read(Logo), <_ls_tag />)
import type { NodePath, types as t } from '@babel/core';
import { callRuntime, type Compilation, fromRuntime, readyKeyOf, temporary } from '../compilation';
import { assign, call, identifier, keyOf, member, nodeAt, sequence, stringLiteral, swap } from '../nodes';
import { outermostValue } from '../read/compiled-shapes';
import { isGlobal, originOf } from '../read/origins';

export interface Lookup {
  variable: t.Identifier;
  /** If `variable` may be read before it is assigned: the runtime function that substitutes a lookup until then. */
  through?: 'at' | 'orEarly';
  /** For a deferred import: the expression to read in place of the name, such as `_ls_ns1.query`. */
  value?: t.Expression;
  /**
   * The namespace and the export name, by which the runtime finds the binding if a cycle runs the code before the
   * header.
   */
  early?: t.Expression[];
}

/** In an import cycle, a top-level function declaration can be called before the module's first statement has run. */
function isInHoistedFunction(path: NodePath): boolean {
  let top = path;
  while (!top.parentPath!.isProgram()) top = top.parentPath!;
  return ((top.node as t.ExportNamedDeclaration).declaration ?? top.node).type === 'FunctionDeclaration';
}

/** A JSX tag cannot be a call, so the looked-up value goes through a variable. */
function rewriteTag(compilation: Compilation, path: NodePath, read: t.Expression): void {
  const element = path.findParent((outer) => outer.isJSXElement()) as NodePath<t.JSXElement>;
  const tag = temporary(compilation, 'tag');
  for (const side of [element.node.openingElement, element.node.closingElement]) {
    let name = side?.name;
    while (name?.type === 'JSXMemberExpression') name = name.object;
    if (name?.type === 'JSXIdentifier') name.name = tag.name;
  }
  const inJsx = /^JSX(Element|Fragment|Attribute)$/.test(element.parent.type);
  const expression = compilation.t.parenthesizedExpression(sequence(assign(tag, read), element.node));
  swap(element, inJsx ? { type: 'JSXExpressionContainer', expression } : expression);
}

/** The expression that evaluates to the lookup. It starts at `loc`, so that stack traces point to the user's name. */
export function readerOf(compilation: Compilation, lookup: Lookup, loc: t.Node['loc']): t.Expression {
  const { variable, through } = lookup;
  if (!through) return { ...variable, loc };
  const getter = fromRuntime(compilation, through);
  getter.object.loc = loc;
  if (through === 'orEarly') return call(getter, { ...variable });
  const property = readyKeyOf(compilation);
  return call({ type: 'MemberExpression', object: getter, property, computed: true }, { ...variable });
}

/** Whether a value is passed to `structuredClone`, which throws on a proxy. A looked-up namespace may be one. */
const isCloned = ({ parent, listKey, key, scope }: NodePath): boolean =>
  listKey === 'arguments' &&
  key === 0 &&
  parent.type === 'CallExpression' &&
  isGlobal(originOf(parent.callee, scope), /^structuredClone$/);

/** `path` is a name, or the `prices_1.tax` that another compiler wrote for an imported name. */
export function rewriteReference(compilation: Compilation, path: NodePath, lookup: Lookup): void {
  const { node, parent } = path;
  const outer = outermostValue(path);
  const isCalled =
    (outer.key === 'callee' && outer.parent.type !== 'OptionalCallExpression') || outer.key === 'tag';
  // An earlier pass may have wrapped this name in a lookup already. The new lookup then goes around that one.
  const own = node.type === 'JSXIdentifier' ? identifier(node.name) : (nodeAt(path) as t.Expression);
  const value = lookup.value ? { ...lookup.value, loc: node.loc } : own;
  const isHoisted = lookup.through === 'at' && isInHoistedFunction(path);
  const early = isHoisted ? (lookup.early ?? []).map((each) => ({ ...each })) : [];
  const runsAfterHeader = lookup.through === 'at' && !isHoisted && !compilation.mayBeHoistedByRunner;
  const reader = readerOf(compilation, runsAfterHeader ? { variable: lookup.variable } : lookup, node.loc);
  const method = member(reader, isCalled ? 'callee' : 'read');
  const read = call(method, value, ...early);
  if (node.type === 'JSXIdentifier') return rewriteTag(compilation, path, read);

  // A comment with a line break must not come between `return` and the value.
  [read.leadingComments, own.leadingComments] = [own.leadingComments, null];
  if (parent.type === 'ObjectProperty' && parent.shorthand) {
    parent.shorthand = false;
    if (parent.extra) parent.extra.shorthand = false;
    // `{ __proto__ }` defines a property, but `{ __proto__: value }` would set the prototype.
    if (keyOf(parent) === '__proto__')
      Object.assign(parent, { computed: true, key: stringLiteral('__proto__') });
  }
  // V8 reports `name()` at the name, but `lookup(name)()` at the last parenthesis. Map that back to the name.
  if (isCalled && node.loc) read.loc = { ...node.loc, end: node.loc.start };
  swap(path, isCloned(outer) ? callRuntime(compilation, 'cloneable', read) : read);
}
