// Finds where a CommonJS file, compiled or written by hand, gives each export its value.
import type { NodePath, types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import { keyOf, nameOf, staticString } from '../nodes';
import { helperOf, isCallOfObject, loadIn, outermostValue, returnedBy, valueOf } from './compiled-shapes';
import { isWritten, type Reference, type References } from './find-references';
import { returnsOf, wrapperCalledBy } from './wrapping-functions';

type Scope = NodePath['scope'];

export interface Definition {
  /** Null for the exports as a whole. */
  name: ExportName;
  /** `tax` in `exports.levy = tax`. */
  value: t.Node;
  /** `a` and `b` in `const a = exports.levy = b = …`. */
  assigned: t.Identifier[];
  /** A getter returns the value, so the export follows it. */
  isLive: boolean;
  scope: Scope;
  statement: t.Node;
}

export interface CommonJsExports {
  definitions: Definition[];
  /** Each `exports.name`, under whatever name the object goes. */
  members: NodePath<t.MemberExpression>[];
  /** The assignments to `module.exports`. */
  replacements: NodePath[];
  /** The names that a compiler has declared ahead, as `exports.a = exports.b = void 0`. */
  declaredAhead: Set<ExportName>;
  /** A loop or a function gives some exports their values, so the definitions are not all there are. */
  hasUnknown: boolean;
}

/** esbuild and SWC list the exports for Node's lexer in `0 && (…)`, which never runs. */
export const isLexerHint = (node: t.Node): boolean =>
  node.type === 'LogicalExpression' && node.left.type === 'NumericLiteral' && node.left.value === 0;

const isPlainAssignment = (node: t.Node): node is t.AssignmentExpression =>
  node.type === 'AssignmentExpression' && node.operator === '=';

/** The variables that get an expression's value too: `a` and `b` in `const a = b = expression`. */
function variablesAround(path: NodePath): t.Identifier[] {
  const { parent, parentPath, key } = outermostValue(path);
  const target = key === 'init' ? (parent as t.VariableDeclarator).id : undefined;
  if (target) return target.type === 'Identifier' ? [target] : [];
  if (key !== 'right' || !isPlainAssignment(parent)) return [];
  return [...(parent.left.type === 'Identifier' ? [parent.left] : []), ...variablesAround(parentPath!)];
}

/** The file's reads of `exports`, and its uses of `module.exports`. */
export function usesOfExports({ reads }: References): NodePath[] {
  const hostsOwn = (name: string): Reference[] =>
    (reads.get(name) ?? []).filter((path) => !path.scope.getBinding(name));
  const members = hostsOwn('module').filter(({ parent }) => keyOf(parent) === 'exports');
  return [...hostsOwn('exports'), ...members.map(({ parentPath }) => parentPath)];
}

class ExportsReader implements CommonJsExports {
  readonly definitions: Definition[] = [];
  readonly members: NodePath<t.MemberExpression>[] = [];
  readonly replacements: NodePath[] = [];
  readonly declaredAhead = new Set<ExportName>();
  hasUnknown = false;
  private readonly followed = new Set<object>();

  constructor(private readonly references: References) {}

  private define(name: ExportName, given: t.Node, site: NodePath, more: Partial<Definition> = {}): void {
    const assigned = [...(more.assigned ?? [])];
    let value = valueOf(given);
    for (; isPlainAssignment(value); value = valueOf(value.right))
      if (value.left.type === 'Identifier') assigned.push(value.left);
    if ((value as t.UnaryExpression).operator === 'void') return void this.declaredAhead.add(name);
    if (name === '__esModule') return;
    const statement = site.getStatementParent()!.node;
    this.definitions.push({ name, value, isLive: false, scope: site.scope, statement, ...more, assigned });
  }

  private defineGetter(name: string, getter: t.Node, site: NodePath): void {
    this.define(name, returnedBy(getter) ?? getter, site, { isLive: true });
  }

  /** `areGetters`: the values are functions that return the exports, as in a compiler's table. */
  private readProperties(object: t.Node | undefined, site: NodePath, areGetters = false): void {
    for (const each of object?.type === 'ObjectExpression' ? object.properties : []) {
      if (each.type === 'SpreadElement' || (each.computed && each.key.type !== 'StringLiteral')) continue;
      const name = String(nameOf(each.key as t.Identifier));
      if (each.type === 'ObjectMethod' && each.kind === 'get') this.defineGetter(name, each, site);
      else if (each.type === 'ObjectMethod') this.define(name, each, site);
      else if (areGetters) this.defineGetter(name, each.value, site);
      else this.define(name, each.value, site);
    }
  }

  private readDescriptor(name: string | undefined, descriptor: t.Node | undefined, site: NodePath): void {
    if (name === undefined || descriptor?.type !== 'ObjectExpression') return;
    for (const each of descriptor.properties) {
      const key = each.type === 'SpreadElement' ? undefined : nameOf(each.key as t.Identifier);
      const value = each.type === 'ObjectProperty' ? each.value : each;
      if (key === 'get') this.defineGetter(name, value, site);
      if (key === 'value') this.define(name, value, site);
    }
  }

  /** A variable that holds the exports object. */
  private followVariable({ name }: t.Identifier, scope: Scope): void {
    const binding = scope.getBinding(name);
    if (!binding || this.followed.has(binding)) return;
    this.followed.add(binding);
    const { init } = binding.path.node as t.VariableDeclarator;
    if (init && (binding.path.node as t.VariableDeclarator).id === binding.identifier)
      this.readObject(init, binding.path);
    for (const read of this.references.reads.get(name) ?? [])
      if (read.scope.getBinding(name) === binding) this.readUse(read);
  }

  /** An expression whose properties are, or become, the exports. */
  private readObject(start: t.Node, site: NodePath): void {
    const node = valueOf(start);
    if (this.followed.has(node)) return;
    this.followed.add(node);
    if (node.type === 'Identifier') this.followVariable(node, site.scope);
    else if (isPlainAssignment(node)) for (const side of [node.left, node.right]) this.readObject(side, site);
    else if (node.type === 'CallExpression') this.readResult(node, site);
    else {
      this.readProperties(node, site);
      for (const each of node.type === 'ObjectExpression' ? node.properties : [])
        if (each.type === 'SpreadElement') this.readObject(each.argument, site);
    }
  }

  /** `Object.freeze({ … })`, a compiler's helper, or `factory()`. */
  private readResult(node: t.CallExpression, site: NodePath): void {
    if (/exports|spread/.test(helperOf(node) ?? '') || isCallOfObject(node, /^(assign|freeze|seal)$/))
      return node.arguments.forEach((each) => this.readObject(each, site));
    let wrapper: ReturnType<typeof wrapperCalledBy>;
    site.traverse({
      Function: (path) => path.skip(),
      CallExpression: (path) => void (path.node === node && (wrapper = wrapperCalledBy(path))),
    });
    this.hasUnknown ||= !wrapper && !loadIn(node);
    for (const each of wrapper ? returnsOf(wrapper) : [])
      if (each.node.argument) this.readObject(each.node.argument, each);
  }

  private readMember(path: NodePath<t.MemberExpression>): void {
    const name = keyOf(path.node);
    this.hasUnknown ||= name === undefined && isWritten(path);
    if (name === undefined) return;
    this.members.push(path);
    const site = path.parentPath;
    if (isWritten(path) && isPlainAssignment(site.node))
      this.define(name, site.node.right, site, { assigned: variablesAround(site) });
  }

  /** A call that is given the exports object at this position. */
  private readCall(site: NodePath<t.CallExpression>, position: number): void {
    const wrapper = wrapperCalledBy(site);
    const parameter = wrapper?.node.params[position];
    if (parameter?.type === 'Identifier') this.followVariable(parameter, wrapper!.scope);
    else this.hasUnknown ||= staticString(site.node.arguments[1]) === undefined;
    if (position > 0) return;
    const [, second, third] = site.node.arguments;
    if (helperOf(site.node) === 'getters') this.readProperties(second, site, true);
    else if (isCallOfObject(site.node, /^defineProperty$/))
      this.readDescriptor(staticString(second), third, site);
    else if (isCallOfObject(site.node, /^assign$/)) this.readObject(site.node, site);
  }

  /** An expression whose value is the exports object. */
  readUse(use: NodePath): void {
    const { key, listKey, parent, parentPath: site } = outermostValue(use);
    if (use.findParent(({ node }) => isLexerHint(node))) return;
    if (key === 'object' && site!.isMemberExpression()) this.readMember(site);
    else if (listKey === 'arguments' && site!.isCallExpression()) this.readCall(site, key as number);
    else if (site!.isConditionalExpression() && key !== 'test') this.readUse(site);
    else if (key === 'left' && isPlainAssignment(parent)) {
      this.replacements.push(site!);
      this.define(null, parent.right, site!);
      this.readObject(parent.right, site!);
      this.readUse(site!);
    } else for (const variable of variablesAround(use)) this.followVariable(variable, use.scope);
  }
}

export function readCommonJsExports(references: References): CommonJsExports {
  const reader = new ExportsReader(references);
  for (const use of usesOfExports(references)) reader.readUse(use);
  return reader;
}
