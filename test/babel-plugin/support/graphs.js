// Module graphs for fast-check. Module i declares v<i>, set<i>, read<i> and a default, and logs all it sees.
const fc = require('fast-check');

const DECLARATIONS = [
  (i) => `export let v${i} = 'let ${i}';`,
  (i) => `export var v${i} = 'var ${i}';`,
  (i) => `export let { a: [v${i}] } = { a: ['pattern ${i}'] };`,
  (i) => `let v${i} = 'listed ${i}'; export { v${i}, v${i} as 'alias ${i}' };`,
  (i) => `export function v${i}() {}`,
  (i) => `export class v${i} {}`,
];

const DEFAULTS = [
  (i) => `export default v${i};`,
  (i) => `export { v${i} as default };`,
  () => 'export default function () {}',
  (i) => `export default 'default ${i}';`,
];

/** Each gives a statement that links to module `to`, and an expression that reads through it. */
const EDGES = [
  (to, x) => [`import { v${to} as ${x} } from './m${to}.js';`, x],
  (to, x) => [`import ${x} from './m${to}.js';`, x],
  (to, x) => [`import * as ${x} from './m${to}.js';`, `${x}.v${to}`],
  (to, x, far) => [`import * as ${x} from './m${to}.js';`, `${x}.v${far}`],
  (to, x) => [`import * as ${x} from './m${to}.js';`, `Object.keys(${x}).sort().join()`],
  (to, x) => [`import { read${to} as ${x} } from './m${to}.js';`, `${x}()`],
  (to, x) => [`import { set${to} as ${x} } from './m${to}.js';`, `${x}('from ${x}')`],
  (to, x) => [`import { v${to} as ${x} } from './m${to}.js'; export { ${x} };`, `({ ${x} }).${x}`],
  (to, x) => [`import { v${to} as ${x} } from './m${to}.js';`, `((${x}, y = ${x}) => y)('shadow')`],
  (to, x) => [`import { v${to} as ${x} } from './m${to}.js';`, `(${x} = 1)`],
  (to, x) => [`export { v${to} as ${x} } from './m${to}.js';`],
  (to) => [`export * from './m${to}.js';`],
  (to) => [`import './m${to}.js';`],
];

const index = fc.nat(59);
const modules = fc.record({
  declaration: fc.nat(DECLARATIONS.length - 1),
  default: fc.nat(DEFAULTS.length - 1),
  awaits: fc.nat(4).map((n) => n === 4),
  throws: fc.nat(39).map((n) => n === 20),
  edges: fc.array(fc.record({ form: fc.nat(EDGES.length - 1), to: index, far: index }), {
    minLength: 1,
    maxLength: 4,
  }),
});
const graphs = fc.noBias(fc.array(modules, { minLength: 2, maxLength: 5 }));

/** Logs a value, or the kind of error that reading it gives. */
const logged = (label, expression) =>
  `try { const value = ${expression}; log.push('${label} ' + (typeof value === 'function' ? value.name : value)); }` +
  ` catch (error) { log.push('${label} ' + error.name); }`;

function moduleSource(module, i, count, canAwait) {
  const edges = module.edges.map(({ form, to, far }, n) =>
    EDGES[form](to % count, `x${i}_${n}`, far % count),
  );
  const reads = [`v${i}`, ...edges.flatMap(([, read]) => read ?? [])];
  return [
    ...edges.map(([statement]) => statement),
    `log.push('m${i} starts'); look${i}();`,
    module.awaits && canAwait ? 'await new Promise(setImmediate);' : '',
    DECLARATIONS[module.declaration](i),
    DEFAULTS[module.default](i),
    module.throws ? 'throw new RangeError();' : '',
    `export function set${i}(value) { return (v${i} = value); }`,
    `export function read${i}() { return v${i}; }`,
    `export function look${i}() {\n${reads.map((read, n) => logged(`m${i}.${n}`, read)).join('\n')}\n}`,
    `log.push('m${i} ends');`,
  ].join('\n');
}

function sourcesOf(graph, setup) {
  const each = (line) => graph.map((_, i) => line(i)).join('\n');
  const main = [
    each((i) => `import { look${i}, set${i} } from './m${i}.js';`),
    each((i) => `look${i}(); set${i}('reassigned ${i}');`),
    each((i) => `look${i}();`),
  ];
  const files = graph.map((module, i) => [
    `m${i}.js`,
    moduleSource(module, i, graph.length, setup === 'esm'),
  ]);
  return { 'main.js': main.join('\n'), ...Object.fromEntries(files) };
}

module.exports = { graphs, sourcesOf };
