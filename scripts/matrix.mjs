// node scripts/matrix.mjs [text] runs the tests on other versions of Node and Babel: every step, or those
// whose name holds the text. Each host says for itself which versions of Node it runs on.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SLOW_TESTS } from '../test/support/slow-tests.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const matrix = join(root, 'test', 'matrix');

const nodes = {
  ...Object.fromEntries(
    [22, 24, 26].map((major) => [major, join(matrix, 'node_modules', `node-${major}`, 'bin', 'node')]),
  ),
  [parseInt(process.versions.node)]: process.execPath,
};

function onNode([major, node]) {
  const name = `Node ${major}`;
  // On this Node, `npm test` has run all but the slow tests.
  if (node === process.execPath) {
    const paths = ['test/hosts/cases', ...SLOW_TESTS];
    return { name, node, paths, env: { LIVESEAM_TEST_SLOW_ONLY: '1' } };
  }
  return {
    name,
    node,
    paths: [
      'test/hosts/',
      'test/loader/',
      ...(major === '24'
        ? ['test/docs/set-up', 'test/limits/', 'test/cache/(ahead|register)', 'test/package/managers']
        : []),
    ],
  };
}

const onBabel = (version) => ({
  name: `Babel ${version}`,
  // Babel 8 is an ES module, which Jest can require only from Node 24.9 on.
  node: nodes[24],
  paths: ['test/plugin/(language|dialects|hoisting|neighbours|commonjs|options|graphs)'],
  env: { LIVESEAM_TEST_BABEL: join(matrix, `babel-${version}`) },
});

function run({ name, node, paths, env }) {
  console.log(`\n# ${name}`);
  const started = Date.now();
  const { status } = spawnSync(node, [join(root, 'node_modules', 'jest', 'bin', 'jest.js'), ...paths], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, ...env, LIVESEAM_TEST_MATRIX: '1' },
  });
  return { name, passed: status === 0, seconds: Math.round((Date.now() - started) / 1000) };
}

const [text = ''] = process.argv.slice(2);
const all = [...Object.entries(nodes).map(onNode), ...['7.22', '8'].map(onBabel)];
const steps = all.filter(({ name }) => name.includes(text));
if (steps.length === 0) {
  console.error(`No step is named "${text}". The steps are ${all.map(({ name }) => name).join(', ')}.`);
  process.exit(1);
}

const results = steps.map(run);
console.table(results);
process.exitCode = results.every(({ passed }) => passed) ? 0 : 1;
