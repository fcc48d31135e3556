// @also-on node-24
const fs = require('node:fs');
const { REGISTER, nodeTestArgs } = require('../support');
const { createProject, wordPlugin } = require('./project');

const testFile = (name) => `import assert from 'node:assert';
import test from 'node:test';
import { word } from './word.js';
test('${name}', () => assert.equal(word, 'compiled'));`;

test.concurrent('shards in fresh clones share one cache, and never run Babel', async () => {
  const project = createProject({
    'package.json': { type: 'module' },
    'babel.config.js': `import fs from 'node:fs';
      fs.writeFileSync('babel-ran', '');
      export default { plugins: [${wordPlugin(`'compiled'`)}] };`,
    'word.js': `export const word = WORD;`,
    'a.test.js': testFile('first file'),
    'b.test.js': testFile('second file'),
  });
  const run = (checkout, ...flags) => checkout.node(nodeTestArgs(flags));
  expect(await run(project)).toMatchObject({ error: null, stderr: '' });
  expect(fs.existsSync(project.path('babel-ran'))).toBe(true);
  fs.rmSync(project.path('babel-ran'));

  const outputs = [];
  for (const shard of ['1/2', '2/2']) {
    const clone = project.clone();
    const { error, stdout } = await run(clone, `--test-shard=${shard}`);
    expect([error, fs.existsSync(clone.path('babel-ran'))]).toEqual([null, false]);
    outputs.push(stdout);
  }
  expect(outputs).toEqual([expect.stringContaining('first file'), expect.stringContaining('second file')]);
});

test.concurrent('stack traces name the real file and line, with source maps and without', async () => {
  const project = createProject({
    'fail #1.mjs': `import { EOL } from 'node:os';\n\nthrow new Error(EOL);`,
  });
  for (const flags of [[], ['--enable-source-maps']]) {
    const { stderr } = await project.node([...flags, ...REGISTER, 'fail #1.mjs']);
    expect(stderr).toMatch(/at .*fail(%20%23| #)1\.mjs:3:/);
  }
});
