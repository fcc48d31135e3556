// Turns one read of a name into a lookup. The original expression stays in it as the answer for when
// nothing is patched, so dead zones and live bindings are still the engine's. The lookup adds no branch
// and no function, which coverage tools would count.
//
//   rate * 2     →  _ls$rate.read(rate) * 2
//   tax(total)   →  _ls$tax.callee(tax)(total)
//   <Logo />     →  (_ls_tag = _ls$Logo.read(Logo), <_ls_tag />)
import type { NodePath, types as t } from '@babel/core';
import { callRuntime, type Compilation, fromRuntime, readyKeyOf, temporary } from '../compilation';
import { assign, call, identifier, keyOf, member, nodeAt, stringLiteral, swap } from '../nodes';
import { outermostValue } from '../read/compiled-shapes';
import { isGlobal, originOf } from '../read/origins';

export interface Lookup {
  variable: t.Identifier;
  /** The runtime's function that gives the lookup, where the variable may be read before it is set. */
  through?: 'at' | 'orEarly';
  /** What to read in place of the name itself. */
  value?: t.Expression;
  /** How to find the binding in a cycle, before the module's first statement has made the lookup. */
  early?: t.Expression[];
}

function isInHoistedFunction(path: NodePath): boolean {
  let top = path;
  while (!top.parentPath!.isProgram()) top = top.parentPath!;
  return ((top.node as t.ExportNamedDeclaration).declaration ?? top.node).type === 'FunctionDeclaration';
}

/** A tag can only be a dotted name, so the looked-up value goes through a variable. */
function rewriteTag(compilation: Compilation, path: NodePath, read: t.Expression): void {
  const element = path.findParent((outer) => outer.isJSXElement()) as NodePath<t.JSXElement>;
  const tag = temporary(compilation, 'tag');
  for (const side of [element.node.openingElement, element.node.closingElement]) {
    let name = side?.name;
    while (name?.type === 'JSXMemberExpression') name = name.object;
    if (name?.type === 'JSXIdentifier') name.name = tag.name;
  }
  const sequence: t.Expression = {
    type: 'SequenceExpression',
    expressions: [assign(tag, read), element.node],
  };
  const inJsx = /^JSX(Element|Fragment|Attribute)$/.test(element.parent.type);
  const expression: t.Expression = { type: 'ParenthesizedExpression', expression: sequence };
  swap(element, inJsx ? { type: 'JSXExpressionContainer', expression } : expression);
}

/** Its first name takes the position of the name that it stands for. */
export function readerOf(
  compilation: Compilation,
  { variable, through }: Lookup,
  loc: t.Node['loc'],
): t.Expression {
  if (!through) return { ...variable, loc };
  const getter = fromRuntime(compilation, through);
  getter.object.loc = loc;
  if (through === 'orEarly') return call(getter, { ...variable });
  const property = readyKeyOf(compilation);
  return call({ type: 'MemberExpression', object: getter, property, computed: true }, { ...variable });
}

/** The engine refuses to clone a proxy, which a namespace may be. */
const isCloned = ({ parent, listKey, key, scope }: NodePath): boolean =>
  listKey === 'arguments' &&
  key === 0 &&
  parent.type === 'CallExpression' &&
  isGlobal(originOf(parent.callee, scope), /^structuredClone$/);

/** `path` is a name, or the member of a required module that a compiler wrote for one. */
export function rewriteReference(compilation: Compilation, path: NodePath, lookup: Lookup): void {
  const { node, parent } = path;
  const outer = outermostValue(path);
  const isCalled =
    (outer.key === 'callee' && outer.parent.type !== 'OptionalCallExpression') || outer.key === 'tag';
  // What stands there may be an earlier lookup of the name.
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
    // Spelt out, this key would set the prototype.
    if (keyOf(parent) === '__proto__')
      Object.assign(parent, { computed: true, key: stringLiteral('__proto__') });
  }
  // V8 reports this call at its parenthesis, which must map to the name, where it reports the original.
  if (isCalled && node.loc) read.loc = { ...node.loc, end: node.loc.start };
  swap(path, isCloned(outer) ? callRuntime(compilation, 'cloneable', read) : read);
}
