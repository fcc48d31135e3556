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

test.concurrent("the runtime's bytecode is saved and reused, and is dropped if it is unfit", async () => {
  const project = createProject({
    'note.cjs': `const vm = require('node:vm');
      vm.Script = class extends vm.Script {
        constructor(source, options) {
          super(source, options);
          console.log(!options.cachedData ? 'parsed' : this.cachedDataRejected ? 'rejected' : 'reused');
        }
      };`,
    'word.mjs': `export const word = 'real';`,
    'app.mjs': `export { word } from './word.mjs';`,
    // `importWith` has the runtime use `import()`. The timer gives the process a turn in which to save.
    'main.mjs': `import { importWith } from 'liveseam';
      console.log((await importWith('./app.mjs', { './word.mjs': { word: 'fake' } })).word);
      setTimeout(() => setTimeout(() => {}, 1), 1);`,
  });
  // A copy takes the place of the link, since this test touches a file in it.
  const installed = project.install('@babel/core').path('node_modules/liveseam');
  const checkout = fs.realpathSync(installed);
  fs.unlinkSync(installed);
  for (const name of ['package.json', 'dist'])
    fs.cpSync(`${checkout}/${name}`, `${installed}/${name}`, { recursive: true });
  project.install('cjs-module-lexer');

  async function run(...flags) {
    const { stdout, stderr } = await project.node([
      ...flags,
      '--import',
      './note.cjs',
      ...REGISTER,
      'main.mjs',
    ]);
    return (stdout + stderr).trim().replace('\n', ', ');
  }
  // Where hooks have a thread of their own, the first process may compile only after its chance to save.
  expect(await run()).toBe('parsed, fake');
  await run();
  expect(await run()).toBe('reused, fake');

  const [largest] = project
    .cacheFiles()
    .sort((one, other) => fs.statSync(other).size - fs.statSync(one).size);
  const text = fs.readFileSync(largest, 'utf8');
  fs.writeFileSync(largest, `${text.slice(0, 9000)}damage${text.slice(9006)}`);
  expect([await run(), await run()]).toEqual(['parsed, fake', 'reused, fake']);

  expect([await run('--expose-gc'), await run('--expose-gc')]).toEqual(['rejected, fake', 'reused, fake']);
  fs.utimesSync(project.path('node_modules/liveseam/dist/liveseam-core.js'), 1000, 1000);
  expect(await run('--expose-gc')).toBe('parsed, fake');
});

test.concurrent('a process that compiles nothing leaves no cache', async () => {
  const project = createProject({});
  const { error } = await project.node([
    ...REGISTER,
    '--eval',
    'setTimeout(() => setTimeout(() => {}, 1), 1)',
  ]);
  expect([error, fs.existsSync(project.cache)]).toEqual([null, false]);
});
