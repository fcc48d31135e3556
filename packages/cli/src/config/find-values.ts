// Follows a config from what it exports to the literals that are its settings. Nothing is run. Only a short list of
// shapes is followed, each by its bindings, so that an edit of a literal is sure to reach the runner.
import type { NodePath, types as t } from '@babel/core';
import { nameOf } from '@liveseam/babel-plugin/nodes';
import { loadBabel } from '../source/babel';
import { CannotEdit, type ConfigFile, stringsIn } from './config-file';

/** The config has a shape that is not on the list, so only running it would show its settings. */
export class CannotFollow extends CannotEdit {}

type Binding = ReturnType<NodePath['scope']['getBinding']>;

export const bindingOf = ({ paths }: ConfigFile, node: t.Node): Binding =>
  node.type === 'Identifier' ? paths.get(node)?.scope.getBinding(node.name) : undefined;

/** Undefined for a spread, and for a computed key. */
export function keyOf(member: t.Node): string | undefined {
  if ((member.type !== 'ObjectProperty' && member.type !== 'ObjectMethod') || member.computed)
    return undefined;
  const { key } = member;
  return key.type === 'Identifier' ? key.name : key.type === 'StringLiteral' ? key.value : undefined;
}

/** The export that an expression stands for, by `import` or by `require`. A whole module counts as its "default". */
export function importOf(config: ConfigFile, node: t.Node): { from?: string; name?: string } | undefined {
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require')
    return { from: stringsIn(node)[0], name: 'default' };
  if (node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier') {
    const whole = importOf(config, node.object);
    return whole && { ...whole, name: node.property.name };
  }
  const binding = bindingOf(config, node);
  // Babel does not count every import as `constant`, since the module that exports it may change it.
  if (!binding || binding.constantViolations.length > 0) return undefined;
  const { node: own, parent } = binding.path;
  if (parent.type === 'ImportDeclaration')
    return { from: parent.source.value, name: 'imported' in own ? nameOf(own.imported) : 'default' };
  if (own.type !== 'VariableDeclarator' || !own.init) return undefined;
  const whole = importOf(config, own.init);
  if (!whole || own.id.type !== 'ObjectPattern') return whole;
  return { ...whole, name: keyOf(config.paths.get(binding.identifier)!.parent) };
}

/** Whether a node calls an import that matches `exported`, which is tested against "vite defineConfig", say. */
export function isCallOf(config: ConfigFile, node: t.Node, exported: RegExp): boolean {
  const callee = node.type === 'CallExpression' ? importOf(config, node.callee) : undefined;
  return callee !== undefined && exported.test(`${callee.from} ${callee.name}`);
}

/** One step through a constant's name, a cast or an `await`. */
function innerOf(config: ConfigFile, node: t.Node): t.Node | null | undefined {
  if (node.type === 'AwaitExpression') return node.argument;
  if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression') return node.expression;
  const binding = bindingOf(config, node);
  const own = binding?.constant ? binding.path.node : undefined;
  if (own?.type === 'FunctionDeclaration') return own;
  return own?.type === 'VariableDeclarator' && own.id.type === 'Identifier' ? own.init : undefined;
}

/** Looks through names, casts and `await`. Other code may have changed an object that it finds through a name. */
export function valueOf(config: ConfigFile, node: t.Node, seen: t.Node[] = []): t.Node {
  const inner = seen.includes(node) ? undefined : innerOf(config, node);
  return inner ? valueOf(config, inner, [...seen, node]) : node;
}

const returnsIn = ({ paths }: ConfigFile, owner?: t.Node): t.Node[] =>
  [...paths.values()].flatMap((path) =>
    path.isReturnStatement() && path.getFunctionParent()?.node === owner
      ? (path.node.argument ?? path.node)
      : [],
  );

/** The export must come last, since a later statement could change or replace the config. */
export function exportedValue(config: ConfigFile): t.Node {
  const last = config.program.body.findLast(({ type }) => !/^(Empty|Function|TSInterface|TSType)/.test(type));
  if (last?.type === 'ExportDefaultDeclaration') return last.declaration;
  if (last?.type === 'TSExportAssignment') return last.expression;
  const value = last?.type === 'ExpressionStatement' ? last.expression : undefined;
  if (value?.type === 'AssignmentExpression' && value.operator === '=' && returnsIn(config).length === 0)
    if (loadBabel().types.matchesPattern(value.left, 'module.exports')) return value.right;
  throw new CannotEdit(config.file, 'does not end with "export default" or "module.exports ="');
}

/** These give back their one argument. */
const DEFINES = /^(vite|vitest\/config|@playwright\/test) define(Config|Project|Workspace)$/;

/**
 * One expression for each way in which a value can come about: both arms of `a ? b : c`, and each result of a
 * function. A name that is used twice is not followed, since its other use may change the value.
 */
export function outcomesOf(config: ConfigFile, node: t.Node): t.Node[] {
  if ((bindingOf(config, node)?.references ?? 0) > 1) return [node];
  let ways = [innerOf(config, node) ?? []].flat();
  if (node.type === 'ConditionalExpression') ways = [node.consequent, node.alternate];
  else if (loadBabel().types.isFunction(node))
    ways = node.body.type === 'BlockStatement' ? returnsIn(config, node) : [node.body];
  else if (node.type === 'CallExpression' && node.arguments.length === 1 && isCallOf(config, node, DEFINES))
    ways = node.arguments;
  return ways.length > 0 ? ways.flatMap((way) => outcomesOf(config, way)) : [node];
}

export const objectsOf = (config: ConfigFile, node: t.Node): t.ObjectExpression[] =>
  outcomesOf(config, node).map((value) => {
    if (value.type === 'ObjectExpression') return value;
    throw new CannotFollow(
      config.file,
      `has settings in line ${value.loc!.start.line} that only running it would show`,
    );
  });

/** The value that is written for a key. Throws if a spread, a computed key or a getter may decide it instead. */
export function settingOf(config: ConfigFile, object: t.ObjectExpression, key: string): t.Node | undefined {
  const member = object.properties.findLast((each) => (keyOf(each) ?? key) === key);
  if (!member || (member.type === 'ObjectProperty' && keyOf(member))) return member?.value;
  throw new CannotFollow(config.file, `may get "${key}" from what is in line ${member.loc!.start.line}`);
}
