// Makes a bundle use the built-ins as they were before any test could stub them, so that the source can be written in
// the usual way. packages/protocol/src/intact.ts has the part that runs.
import { join } from 'node:path';
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { buildSync } from 'esbuild';
import { root } from './workspaces.mjs';

const constructors =
  `Array Boolean Date Error FinalizationRegistry Function Map Number Object Promise Proxy RegExp Set
  String Symbol WeakMap WeakRef WeakSet`.split(/\s+/);
const toolboxes = ['Atomics', 'JSON', 'Math', 'Reflect'];

/** By the name of a method, with `iterator` for that symbol: the holders that have it, such as `Array.prototype`. */
const HOLDERS = new Map();
for (const name of constructors) {
  for (const [path, holder = {}] of [
    [name, globalThis[name]],
    [`${name}.prototype`, globalThis[name].prototype],
  ]) {
    const keys = Object.getOwnPropertyNames(holder).filter(
      (key) => typeof Object.getOwnPropertyDescriptor(holder, key).value === 'function',
    );
    for (const key of Object.hasOwn(holder, Symbol.iterator) ? [...keys, 'iterator'] : keys)
      HOLDERS.set(key, [...(HOLDERS.get(key) ?? []), path]);
  }
}
// We set `Error.prepareStackTrace` ourselves, and newer versions of Node have a function there.
for (const key of ['constructor', 'prepareStackTrace']) HOLDERS.delete(key);

const ADDERS = { Map: 'set', Set: 'add', WeakMap: 'set', WeakSet: 'add' };

const prelude = buildSync({
  entryPoints: [join(root, 'packages/protocol/src/intact.ts')],
  bundle: true,
  write: false,
  format: 'esm',
  define: { LIVESEAM_BUILT_INS: JSON.stringify({ constructors, toolboxes }) },
}).outputFiles[0].text.replace(/^export \{/m, 'return {');

const isMember = (node) => node.type === 'MemberExpression' && !node.computed && node.object.type !== 'Super';
const isBuiltInMethod = (node) =>
  isMember(node) &&
  node.property.type === 'Identifier' &&
  HOLDERS.has(node.property.name) &&
  node.property.name !== 'iterator';
/** `Object` or `Object.prototype`. */
const isHolder = (node) =>
  constructors.includes((isMember(node) && node.property.name === 'prototype' ? node.object : node).name);

/** The parts of a node that a built-in method is taken from: a list of `[part, name of the method]`. */
function holdersIn(node) {
  const method = ({ object, property }) => [object, property.name];
  const iterable = (part) => [part, 'iterator'];
  const spreads = (items) =>
    items.filter((item) => item?.type === 'SpreadElement').map((item) => iterable(item.argument));
  switch (node.type) {
    case 'MemberExpression':
      return isBuiltInMethod(node) && isHolder(node.object) ? [method(node)] : [];
    case 'CallExpression': {
      const isOnValue = isBuiltInMethod(node.callee) && !isHolder(node.callee.object);
      return [...(isOnValue ? [method(node.callee)] : []), ...spreads(node.arguments)];
    }
    case 'NewExpression':
      return spreads(node.arguments);
    case 'ArrayExpression':
      return spreads(node.elements);
    case 'ForOfStatement':
      return node.await ? [] : [iterable(node.right)];
    case 'VariableDeclarator':
      return node.id.type === 'ArrayPattern' && node.init ? [iterable(node.init)] : [];
    default:
      return [];
  }
}

/**
 * Edits are `{ start, end, text }`. At one place, an outer node's text must open first and close last. `used` gets the
 * names of the methods.
 */
function editsFor(program, used) {
  const [openings, closings] = [[], []];
  // This visits a node after all that it contains.
  full(program, (node) => {
    for (const [{ type, start, end }, name] of holdersIn(node)) {
      const [open, close] = type === 'SequenceExpression' ? ['((', '))'] : ['(', ')'];
      used.add(name);
      openings.push({ start, end: start, text: `intact_${name}${open}` });
      closings.push({ start: end, end, text: close });
    }
    const adder = node.type === 'NewExpression' && node.arguments.length === 1 && ADDERS[node.callee.name];
    if (!adder) return;
    const text = `__collect(new ${node.callee.name}(), "${adder}", `;
    closings.push({ start: node.start, end: node.arguments[0].start, text });
  });
  return [...closings, ...openings.reverse()].sort(
    (one, other) => one.start - other.start || one.end - other.end,
  );
}

/** The variable that a bundle keeps a holder in, such as `__Array_prototype`. */
const variableFor = (path) => `__${path.replace('.', '_')}`;

/**
 * Each method has a function of its own, which the engine can make as cheap as a comparison. Most calls come before it
 * has, so the usual path does nothing but compare. The first call fails that comparison, and looks up the saved methods.
 *
 * A spy may be written as an accessor, which runs our own code as it is read; `__isLooking` keeps that code from
 * reading it again.
 */
function guardFor(name) {
  const key = name === 'iterator' ? '__iterator' : `"${name}"`;
  const holders = HOLDERS.get(name).map((path, index) => [variableFor(path), `intact_${name}${index}`]);
  return `var ${holders.map(([, saved]) => `${saved} = null`)};
function intact_${name}(value) {
  if (__isLooking) return __intact(value, ${key});
  __isLooking = true;
  const isAsSaved = ${holders.map(([holder, saved]) => `${holder}[${key}] === ${saved}`).join(' && ')};
  __isLooking = false;
  if (isAsSaved) return value;
  ${holders.map(([holder, saved]) => `${saved} = __savedMethod(${holder}, ${key});`).join(' ')}
  return __intact(value, ${key});
}
`;
}

const declaredIn = (statement) =>
  [statement, ...(statement.declarations ?? [])].flatMap(
    ({ id }) => id?.name ?? id?.properties?.map(({ value }) => value.name) ?? [],
  );

/** `code` must have no optional chains, since a wrapped part of one would no longer be skipped. */
export function keepBuiltIns(code, isModule) {
  const program = parse(code, { ecmaVersion: 'latest', sourceType: isModule ? 'module' : 'script' });
  const declared = program.body.flatMap(declaredIn);
  const names = [...constructors, ...toolboxes].filter((name) => !declared.includes(name));
  const used = new Set();
  const edits = editsFor(program, used);
  const holders = new Set([...used].flatMap((name) => HOLDERS.get(name)));
  const parts = [
    isModule ? '' : "'use strict';\n",
    // The prelude gets the globals as parameters, since the names below hide them from it.
    'const { intact: __intact, savedMethod: __savedMethod, collect: __collect, globals: __globals } =\n',
    `  ((Object, Reflect, Symbol) => {\n${prelude}})(globalThis.Object, globalThis.Reflect, globalThis.Symbol);\n`,
    `const { ${names.join(', ')} } = __globals;\n`,
    'var __isLooking = false, __iterator = __globals.Symbol.iterator;\n',
    ...[...holders].map((path) => `var ${variableFor(path)} = __globals.${path};\n`),
    ...[...used].map(guardFor),
  ];
  let copied = 0;
  for (const { start, end, text } of edits) {
    parts.push(code.slice(copied, start), text);
    copied = end;
  }
  return [...parts, code.slice(copied)].join('');
}
