// Follows a config file from what it exports to the object literals that are its settings. Nothing is run.
import type { types as t } from '@babel/core';
import { loadBabel } from '../../source/babel';
import { CannotEdit } from '../draft';
import { type ConfigFile, nodesIn, sourceOf } from './config-file';

export const isModuleExports = (node: t.Node): boolean =>
  loadBabel().types.matchesPattern(node, 'module.exports');

/** Every expression that the file may export as its config. */
export function exportedValues({ file, program }: ConfigFile): t.Node[] {
  const values = nodesIn(program).flatMap((node): t.Node[] => {
    if (node.type === 'ExportDefaultDeclaration') return [node.declaration];
    if (node.type === 'TSExportAssignment') return [node.expression];
    if (node.type === 'AssignmentExpression' && isModuleExports(node.left)) return [node.right];
    return [];
  });
  if (values.length === 0) throw new CannotEdit(file, 'has no "export default" or "module.exports ="');
  return values;
}

/** What a name stands for, if the file declares it once and never assigns to it. */
function definitionOf({ program }: ConfigFile, name: string): t.Node | undefined {
  const isName = (node?: t.Node | null): boolean => node?.type === 'Identifier' && node.name === name;
  const found = nodesIn(program).flatMap((node): (t.Node | null | undefined)[] => {
    if (node.type === 'VariableDeclarator' && isName(node.id)) return [node.init];
    if (node.type === 'FunctionDeclaration' && isName(node.id)) return [node];
    return node.type === 'AssignmentExpression' && isName(node.left) ? [undefined] : [];
  });
  return found.length === 1 ? (found[0] ?? undefined) : undefined;
}

/** Looks through names, casts and `await`. */
export function valueOf(config: ConfigFile, node: t.Node, seen: t.Node[] = []): t.Node {
  if (seen.includes(node)) return node;
  let inner: t.Node | undefined;
  if (node.type === 'Identifier') inner = definitionOf(config, node.name);
  else if (node.type === 'AwaitExpression') inner = node.argument;
  else if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression') inner = node.expression;
  return inner ? valueOf(config, inner, [...seen, node]) : node;
}

function resultsOf({ body }: t.Function): t.Node[] {
  if (body.type !== 'BlockStatement') return [body];
  const nodes = nodesIn(body);
  const nested = new Set(nodes.filter((node) => loadBabel().types.isFunction(node)).flatMap(nodesIn));
  return nodes.flatMap((node) =>
    node.type === 'ReturnStatement' && node.argument && !nested.has(node) ? [node.argument] : [],
  );
}

/** One object for each way in which the value can come about. None if any of these ways is out of sight. */
export function objectsOf(config: ConfigFile, node: t.Node, seen: t.Node[] = []): t.ObjectExpression[] {
  const value = valueOf(config, node);
  if (seen.includes(value)) return [];
  const follow = (each: t.Node): t.ObjectExpression[] => objectsOf(config, each, [...seen, value]);
  const followAll = (ways: t.Node[]): t.ObjectExpression[] => {
    const found = ways.map(follow);
    return found.some((objects) => objects.length === 0) ? [] : [...new Set(found.flat())];
  };
  if (value.type === 'ObjectExpression') return [value];
  if (value.type === 'ConditionalExpression') return followAll([value.consequent, value.alternate]);
  if (loadBabel().types.isFunction(value)) return followAll(resultsOf(value));
  if (value.type !== 'CallExpression') return [];
  const callee = valueOf(config, value.callee);
  const returned = loadBabel().types.isFunction(callee) ? follow(callee) : [];
  if (returned.length > 0) return returned;
  // `defineConfig` and its relatives pass their first argument on. What merges takes the last that can be seen.
  const merges = /merge/i.test(sourceOf(config, value.callee));
  const given = merges ? value.arguments.toReversed() : value.arguments.slice(0, 1);
  return given.map(follow).find((objects) => objects.length > 0) ?? [];
}

export function settingsObjects(config: ConfigFile): t.ObjectExpression[] {
  const found = exportedValues(config).map((value) => objectsOf(config, value));
  if (found.some((objects) => objects.length === 0))
    throw new CannotEdit(config.file, 'exports a config that is put together elsewhere');
  return [...new Set(found.flat())];
}

export function keyOf(member: t.Node): string | undefined {
  if ((member.type !== 'ObjectProperty' && member.type !== 'ObjectMethod') || member.computed)
    return undefined;
  const { key } = member;
  return key.type === 'Identifier' ? key.name : key.type === 'StringLiteral' ? key.value : undefined;
}

export const propertyOf = ({ properties }: t.ObjectExpression, key: string): t.ObjectProperty | undefined =>
  properties.findLast(
    (each): each is t.ObjectProperty => each.type === 'ObjectProperty' && keyOf(each) === key,
  );

/** The values under a path of keys, in any of the objects. */
export function valuesAt(config: ConfigFile, objects: t.Node[], [key, ...rest]: string[]): t.Node[] {
  if (key === undefined) return objects;
  const values = objects
    .flatMap((each) => objectsOf(config, each))
    .flatMap((object) => propertyOf(object, key)?.value ?? []);
  return valuesAt(
    config,
    values.map((value) => valueOf(config, value)),
    rest,
  );
}

/** The members of an object, with those that its spreads may bring, as far as they can be seen. */
export function membersOf(config: ConfigFile, node: t.Node, seen: t.Node[] = []): t.Node[] {
  const value = valueOf(config, node);
  if (seen.includes(value)) return [];
  const follow = (each: t.Node): t.Node[] => membersOf(config, each, [...seen, value]);
  if (value.type === 'LogicalExpression') return follow(value.right);
  if (value.type === 'ConditionalExpression') return [value.consequent, value.alternate].flatMap(follow);
  if (value.type !== 'ObjectExpression') return [];
  return value.properties.flatMap((each) => (each.type === 'SpreadElement' ? follow(each.argument) : each));
}

/** Whether a spread may bring the key. It would then override our entry, or our entry would hide its value. */
export function maySpreadIn(config: ConfigFile, object: t.ObjectExpression, key: string): boolean {
  const mayHave = (node: t.Node): boolean => {
    const value = valueOf(config, node);
    if (value.type === 'LogicalExpression' && value.operator === '&&') return mayHave(value.right);
    if (value.type === 'ConditionalExpression') return mayHave(value.consequent) || mayHave(value.alternate);
    if (value.type !== 'ObjectExpression') return true;
    return value.properties.some((each) => each.type === 'SpreadElement' || keyOf(each) === key);
  };
  const own = propertyOf(object, key);
  const later = object.properties.slice(own ? object.properties.indexOf(own) : 0);
  return later.some((each) => each.type === 'SpreadElement' && mayHave(each.argument));
}
