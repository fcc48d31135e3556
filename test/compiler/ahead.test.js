// @also-on node-24
const fs = require('node:fs');
const { REGISTER, nodeTestArgs } = require('../support');
const { createProject } = require('./project');

const testFile = (name, expected = name) => `import assert from 'node:assert';
import test from 'node:test';
import { mock } from 'liveseam';
import { word } from '../src/${name}.js';
mock('../src/${name}-db.js', () => ({ read: () => '${name}' }));
test('${name}', () => assert.equal(word, '${expected}'));`;

const feature = (name, folder) => ({
  [`src/${name}.js`]: `import { read } from './${name}-db.js';\nexport const word = read();`,
  [`src/${name}-db.js`]: `export const read = () => 'real';`,
  [`${folder}/${name}.test.js`]: testFile(name),
});

function createSuite(more) {
  const project = createProject({
    'package.json': { type: 'module' },
    'babel.config.cjs': `require('node:fs').appendFileSync('loads', process.pid + '\\n');`,
    // Looking ahead has a time limit, which a busy machine would reach.
    'still-clock.cjs': 'Date.now = () => 1;',
    ...feature('a', 'tests'),
    ...feature('b', 'tests'),
    ...feature('c', 'unit'),
    ...more,
  });
  async function run(env) {
    project.write({ loads: '' });
    const flags = ['--require', './still-clock.cjs', ...REGISTER];
    const { stdout } = await project.node(
      nodeTestArgs(['--test-concurrency=1', '--test-reporter=tap'], flags),
      { env },
    );
    const count = (what) => Number(new RegExp(`^# ${what} (\\d+)`, 'm').exec(stdout)[1]);
    const withBabel = new Set(fs.readFileSync(project.path('loads'), 'utf8').match(/\d+/g)).size;
    return { passed: count('pass'), failed: count('fail'), withBabel };
  }
  return { project, run };
}

test.concurrent('with an empty cache, one process of node:test compiles for all', async () => {
  const { project, run } = createSuite();
  expect(await run()).toEqual({ passed: 3, failed: 0, withBabel: 1 });
  expect(await run()).toEqual({ passed: 3, failed: 0, withBabel: 0 });
  project.write({ 'tests/b.test.js': testFile('b', 'something else') });
  expect(await run()).toEqual({ passed: 2, failed: 1, withBabel: 1 });
});

test.concurrent('a later file that does not compile fails by itself', async () => {
  const { run } = createSuite({ 'src/b.js': 'export const word = ;' });
  expect(await run()).toMatchObject({ passed: 2, failed: 1 });
});
