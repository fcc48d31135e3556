// Makes a bundle use the built-ins as they were before any test could stub them, so that the source can be written in
// the usual way. packages/protocol/src/intact.ts has the part that runs.
import { join } from 'node:path';
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { buildSync } from 'esbuild';
import { root } from './workspaces.mjs';

const constructors = [
  ...[
    'Array',
    'Boolean',
    'Date',
    'Error',
    'FinalizationRegistry',
    'Function',
    'Map',
    'Number',
    'Object',
    'Promise',
  ],
  ...['Proxy', 'RegExp', 'Set', 'String', 'Symbol', 'WeakMap', 'WeakRef', 'WeakSet'],
];
const toolboxes = ['Atomics', 'JSON', 'Math', 'Reflect'];

const keysOf = (holder = {}) =>
  Object.entries(Object.getOwnPropertyDescriptors(holder))
    .filter(([key, { value }]) => typeof value === 'function' && key !== 'constructor')
    .map(([key]) => key);
// We set `Error.prepareStackTrace` ourselves, and newer versions of Node have a function there.
const METHODS = new Set(
  constructors.flatMap((name) => [...keysOf(globalThis[name]), ...keysOf(globalThis[name].prototype)]),
);
METHODS.delete('prepareStackTrace');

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
  isMember(node) && node.property.type === 'Identifier' && METHODS.has(node.property.name);
/** `Object` or `Object.prototype`. */
const isHolder = (node) =>
  constructors.includes((isMember(node) && node.property.name === 'prototype' ? node.object : node).name);

/** What to put around the parts of a node: a list of `[part, text before, text after]`. */
function wrappingsIn(node) {
  const wrap = (part, key) =>
    part.type === 'SequenceExpression'
      ? [part, '__intact((', `), ${key})`]
      : [part, '__intact(', `, ${key})`];
  const method = ({ object, property }) => wrap(object, `"${property.name}"`);
  const iterable = (part) => wrap(part, '__iterator');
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

/** Edits are `{ start, end, text }`. At one place, an outer node's text must open first and close last. */
function editsFor(program) {
  const [openings, closings] = [[], []];
  // This visits a node after all that it contains.
  full(program, (node) => {
    for (const [{ start, end }, before, after] of wrappingsIn(node)) {
      openings.push({ start, end: start, text: before });
      closings.push({ start: end, end, text: after });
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

const declaredIn = (statement) =>
  [statement, ...(statement.declarations ?? [])].flatMap(
    ({ id }) => id?.name ?? id?.properties?.map(({ value }) => value.name) ?? [],
  );

/** `code` must have no optional chains, since a wrapped part of one would no longer be skipped. */
export function keepBuiltIns(code, isModule) {
  const program = parse(code, { ecmaVersion: 'latest', sourceType: isModule ? 'module' : 'script' });
  const declared = program.body.flatMap(declaredIn);
  const names = [...constructors, ...toolboxes].filter((name) => !declared.includes(name));
  const parts = [
    isModule ? '' : "'use strict';\n",
    // The prelude gets the globals as parameters, since the names below hide them from it.
    'const { intact: __intact, collect: __collect, globals: __globals } =\n',
    `  ((Object, Reflect, Symbol) => {\n${prelude}})(globalThis.Object, globalThis.Reflect, globalThis.Symbol);\n`,
    `const { ${names.join(', ')} } = __globals, __iterator = Symbol.iterator;\n`,
  ];
  let copied = 0;
  for (const { start, end, text } of editsFor(program)) {
    parts.push(code.slice(copied, start), text);
    copied = end;
  }
  return [...parts, code.slice(copied)].join('');
}
