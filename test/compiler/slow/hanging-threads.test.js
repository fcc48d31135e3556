// Liveseam blocks while it waits for three kinds of thread. None of those waits may last for ever.
const { REGISTER, createProject, jestArgs, mochaArgs } = require('../../support');
const { printed } = require('../../host-node/support');

/** Once the file "hung" exists, each of Liveseam's waits ends at once, so that no test takes the real ten minutes. */
const IMPATIENT = {
  'impatient.cjs': `const { existsSync } = require('node:fs');
    const { wait } = Atomics;
    Atomics.wait = (array, index, value, limit) =>
      limit !== undefined && existsSync('hung') ? 'timed-out' : wait(array, index, value, limit);`,
};
const PRELOAD = ['--require', './impatient.cjs'];
const MARK_AS_HUNG = "process.getBuiltinModule('node:fs').writeFileSync('hung', '');";

test.concurrent('a Babel plugin that never returns fails its file, and the next file compiles', async () => {
  const project = createProject({
    ...IMPATIENT,
    'babel.config.cjs': `module.exports = { plugins: [() => ({ visitor: { Program(_, { filename }) {
      if (!filename.includes('endless')) return;
      ${MARK_AS_HUNG}
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    } } })] };`,
    'endless.cjs': '',
    'fine.cjs': "module.exports = 'still compiles';",
    'main.cjs': `try { require('./endless.cjs'); } catch (error) { console.log(error.message); }
      require('node:fs').rmSync('hung');
      console.log(require('./fine.cjs'));`,
  });
  expect((await printed(project, [...PRELOAD, ...REGISTER, 'main.cjs'])).split('\n')).toEqual([
    expect.stringMatching(/^\[LIVESEAM_COMPILER_STOPPED] .*endless\.cjs: it gave no answer in ten minutes/),
    'still compiles',
  ]);
});

test.concurrent.each([
  ['never settles', `${MARK_AS_HUNG} await new Promise(() => {});`, 'it gave no answer in ten minutes'],
  ['ends its thread', 'process.exit(3);', 'code in it called process.exit(3)'],
])('an async Jest transformer that %s fails the file, and the error names it', async (_, ending, told) => {
  const project = createProject({
    ...IMPATIENT,
    'package.json': {},
    'jest.config.js': `module.exports = require('liveseam/jest').withLiveseam({
      transform: { 'test\\\\.js$': './async.cjs' }, cacheDirectory: '<rootDir>/node_modules/.cache' });`,
    'async.cjs': `exports.processAsync = async () => { ${ending} };`,
    'a.test.js': "test('runs', () => {});",
  });
  const { status, stderr } = await project.node(jestArgs(project, [], PRELOAD));
  expect(status).toBe(1);
  expect(stderr).toMatch(/LIVESEAM_COMPILER_STOPPED.*async\.cjs/);
  expect(stderr).toContain(told);
});

// Where Node has `registerHooks`, Liveseam may run its hooks on the main thread, and then has no thread to wait for.
const onHooksThread = 'registerHooks' in require('node:module') ? test.skip : test.concurrent;

onHooksThread("another loader's resolve hook that never settles fails the test file", async () => {
  const project = createProject({
    ...IMPATIENT,
    'loader.js': `let hasHung = false;
      export async function resolve(specifier, context, next) {
        if (specifier !== './db.js' || hasHung) return next(specifier, context);
        hasHung = true;
        ${MARK_AS_HUNG}
        await new Promise(() => {});
      }`,
    'with-loader.js': "import { register } from 'node:module'; register('./loader.js', import.meta.url);",
    'a.test.js': `import { name } from './db.js';
      it('runs', () => console.log(name));`,
  });
  const flags = [...PRELOAD, '--import', './with-loader.js', ...REGISTER];
  const { status, output } = await project.node(mochaArgs(project, ['a.test.js'], flags));
  expect(status).toBe(1);
  expect(output).toMatch(/LIVESEAM_COMPILER_STOPPED.*hooks thread did not resolve "\.\/db\.js"/);
});
