// Writes the files that put sequences of operations through namespaces. Each sequence gets modules of its own.
const { readFileSync } = require('node:fs');

const OPERATIONS = readFileSync(require.resolve('./operations'), 'utf8');

const VALUES = `export const LIMIT = 1; export let count = 0; export default { size: 2 };`;
const FUNCTIONS = `export const run = () => 'ran'; export function bump() { count++; } export function self() { return this; }`;

const COMMON_JS = `exports.LIMIT = 1; exports.count = 0; exports.run = () => 'ran';`;
const FLAG = `Object.defineProperty(exports, '__esModule', { value: true });`;

/** By kind: the files of one such module. One with a package.json is a package. */
const MODULES = {
  values: { 'index.js': VALUES },
  functions: { 'index.js': VALUES + FUNCTIONS },
  barrel: {
    'index.js': `export * from './leaf.js'; export { default } from './leaf.js';`,
    'leaf.js': VALUES + FUNCTIONS,
  },
  commonJs: { 'index.js': COMMON_JS, 'package.json': {} },
  converted: { 'index.js': `${FLAG} ${COMMON_JS} exports.default = { size: 2 };`, 'package.json': {} },
};

const isPackage = (kind) => 'package.json' in MODULES[kind];
const pathTo = (kind, index) => (isPackage(kind) ? `'m${index}'` : `'./m${index}/index.js'`);

function filesOf({ kind }, index) {
  const folder = `${isPackage(kind) ? 'node_modules/' : ''}m${index}`;
  const user = `import * as ns from ${pathTo(kind, index)}; import { LIMIT, count } from ${pathTo(kind, index)};
    export const see = () => [LIMIT, count]; export const namespace = () => ns;`;
  const own = Object.entries(MODULES[kind]).map(([name, text]) => [`${folder}/${name}`, text]);
  return [...own, [`user${index}.js`, user]];
}

/** `host.actual` and `host.tools` are source text. `more` goes on top of the test file. */
function testFile(sequences, host, more) {
  const paths = sequences.map(({ kind }, index) => pathTo(kind, index));
  const imports = paths.map(
    (path, index) =>
      `import * as ns${index} from ${path}; import * as user${index} from './user${index}.js';`,
  );
  const modules = paths.map(
    (path, index) =>
      `{ ns: ns${index}, user: user${index}, again: () => import(${path}), actual: () => ${host.actual}(${path}) }`,
  );
  return `${more} ${imports.join('\n')}
    import { writeFileSync } from 'node:fs';
    import { operations, show } from './operations.js';
    it('records what each operation gives', async () => {
      globalThis.runnersTools = ${host.tools};
      const modules = [${modules}];
      const results = [];
      for (const [index, { steps }] of ${JSON.stringify(sequences)}.entries()) {
        results.push([]);
        for (const [name, key] of steps) {
          const attempt = async () => ({ gave: show(await operations[name](modules[index], key)) });
          results[index].push(await attempt().catch((error) => ({ threw: error.message })));
        }
      }
      writeFileSync('results.json', JSON.stringify(results));
    }, 600_000);`;
}

const projectFiles = (sequences, host, more = '') => ({
  ...Object.fromEntries(sequences.flatMap(filesOf)),
  'operations.js': OPERATIONS,
  'all.test.js': testFile(sequences, host, more),
});

const OPERATION_NAMES = [...OPERATIONS.split('export const operations')[1].matchAll(/^ {2}(\w+)[:(]/gm)].map(
  ([, name]) => name,
);

module.exports = { KINDS: Object.keys(MODULES), OPERATION_NAMES, projectFiles };
