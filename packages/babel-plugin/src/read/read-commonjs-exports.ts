// Finds where a CommonJS file, compiled or written by hand, gives each export its value.
import type { NodePath, types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import {
  calledName,
  innermost,
  keyOf,
  nameOf,
  outermost,
  pathsOutsideFunctions,
  staticString,
} from '../nodes';
import { helperOf, isLexerHint, loadIn, outermostValue, returnedBy, valueOf } from './compiled-shapes';
import { isWritten, type References, referencesTo } from './find-references';
import type { Scope } from './origins';

export interface Definition {
  /** Null for the exports as a whole. */
  name: ExportName;
  /** `tax` in `exports.levy = tax`. */
  value: t.Node;
  /** `a` and `b` in `const a = exports.levy = b = …`. */
  assigned: t.Identifier[];
  /** The export is a getter that returns the value, so it follows later changes. */
  isLive: boolean;
  scope: Scope;
  statement: t.Node;
}

export interface CommonJsExports {
  definitions: Definition[];
  /** Each `exports.name`, including those reached through `module.exports` or a variable that holds the object. */
  members: NodePath<t.MemberExpression>[];
  /** The assignments to `module.exports`. */
  replacements: NodePath[];
  /** The names that a compiler has declared ahead, as `exports.a = exports.b = void 0`. */
  declaredAhead: Set<ExportName>;
  /** Some exports are set in ways that cannot be read, such as `exports[key] = …`, so `definitions` is incomplete. */
  hasUnknown: boolean;
}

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
  const members = referencesTo(reads, 'module').filter(({ parent }) => keyOf(parent) === 'exports');
  return [...referencesTo(reads, 'exports'), ...members.map(({ parentPath }) => parentPath)];
}

/** The call in `(function () {})()` and in `(function () {}).call(this)`. */
function callOf(fn: NodePath): NodePath | undefined {
  const { key, parent, parentPath } = outermost(fn);
  if (key === 'callee') return parentPath!;
  return keyOf(parent) === 'call' && parentPath!.key === 'callee' ? parentPath!.parentPath! : undefined;
}

/**
 * Older CommonJS keeps its code in a function that runs once: a top-level IIFE, or a UMD factory that is passed to one.
 * Whether `fn` is such a function.
 */
export function wrapsFile(fn: NodePath): boolean {
  if (!fn.isFunction() || !fn.scope.parent.path.isProgram()) return false;
  const { listKey, parentPath } = outermost(fn);
  const isFactory = listKey === 'arguments' && innermost(parentPath!.get('callee') as NodePath).isFunction();
  return isFactory || callOf(fn) !== undefined;
}

/** The function that a call runs, if it `wrapsFile`. UMD calls it through a parameter, as in `factory(exports)`. */
export function wrapperCalledBy(call: NodePath<t.CallExpression>): NodePath<t.Function> | undefined {
  const callee = innermost(call.get('callee'));
  const parameter = callee.isIdentifier() ? call.scope.getBinding(callee.node.name) : undefined;
  const outerCall = parameter?.kind === 'param' ? callOf(parameter.scope.path) : undefined;
  const given = outerCall && (outerCall.get('arguments') as NodePath[])[parameter!.path.key as number];
  const called = given ? innermost(given) : callee;
  return wrapsFile(called) ? (called as NodePath<t.Function>) : undefined;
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

  /** With `areGetters`, each value is a function that returns the export, as in `__export(exports, { a: () => a })`. */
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

  /** Reads the initial value and the uses of a variable that holds the exports object. */
  private followVariable({ name }: t.Identifier, scope: Scope): void {
    const binding = scope.getBinding(name);
    if (!binding || this.followed.has(binding)) return;
    this.followed.add(binding);
    const { init } = binding.path.node as t.VariableDeclarator;
    if (init && (binding.path.node as t.VariableDeclarator).id === binding.identifier)
      this.readObject(init, binding.path);
    for (const read of referencesTo(this.references.reads, name, scope)) this.readUse(read);
  }

  /** Reads an expression whose properties become the exports, such as the right side of `module.exports = …`. */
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

  /**
   * Reads a call whose result becomes the exports: `Object.freeze({ … })`, a compiler's helper, or UMD's `factory()`.
   */
  private readResult(node: t.CallExpression, site: NodePath): void {
    if (
      /exports|spread/.test(helperOf(node) ?? '') ||
      /^Object\.(assign|freeze|seal)$/.test(calledName(node))
    )
      return node.arguments.forEach((each) => this.readObject(each, site));
    const call = pathsOutsideFunctions(site).find((path) => path.node === node);
    const wrapper = call && wrapperCalledBy(call as NodePath<t.CallExpression>);
    this.hasUnknown ||= !wrapper && !loadIn(node);
    const body = wrapper?.get('body');
    for (const each of body?.isBlockStatement() ? body.get('body') : [])
      if (each.isReturnStatement() && each.node.argument) this.readObject(each.node.argument, each);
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

  /** Reads a call that gets the exports object as its argument at `position`. */
  private readCall(site: NodePath<t.CallExpression>, position: number): void {
    const wrapper = wrapperCalledBy(site);
    const parameter = wrapper?.node.params[position];
    if (parameter?.type === 'Identifier') this.followVariable(parameter, wrapper!.scope);
    else this.hasUnknown ||= staticString(site.node.arguments[1]) === undefined;
    if (position > 0) return;
    const [, second, third] = site.node.arguments;
    if (helperOf(site.node) === 'getters') this.readProperties(second, site, true);
    else if (calledName(site.node) === 'Object.defineProperty')
      this.readDescriptor(staticString(second), third, site);
    else if (calledName(site.node) === 'Object.assign') this.readObject(site.node, site);
  }

  /** Reads what the surrounding code does with an expression whose value is the exports object. */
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
