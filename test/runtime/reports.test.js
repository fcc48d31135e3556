// What Liveseam says: about missing set-up, about unused mocks, and with DEBUG.
const {
  REGISTER,
  createProject,
  expectSuccess,
  jasmineArgs,
  jestArgs,
  mochaArgs,
  nodeTestArgs,
} = require('../support');

const LIB = {
  'lib/used.js': "export const used = () => 'real';",
  'lib/forgotten.js': "export const forgotten = () => 'real';",
  'lib/app.js': "import { used } from './used.js';\nimport './ignored.js';\nexport const run = () => used();",
  'lib/ignored.js': '// liveseam-ignore\nexport {};',
};
const testFile = (header = '') => `import { mock } from 'liveseam';
import { run } from './lib/app.js';
mock('./lib/used.js', () => ({ used: () => 'fake' }));
mock('./lib/forgotten.js', () => ({ forgotten: () => 'fake' }));
${header}
it('runs', () => { if (run() !== 'fake') throw new Error('real'); });`;

const RUNNERS = {
  Jest: {
    files: (options) => ({
      'package.json': { jest: {} },
      'babel.config.json': {
        plugins: [['liveseam/babel', options], '@babel/plugin-transform-modules-commonjs'],
      },
      'a.test.js': testFile(),
    }),
    args: jestArgs,
  },
  'node:test': {
    files: (options) => ({
      'babel.config.json': { plugins: [['liveseam/babel', options]] },
      'a.test.js': testFile("import { it } from 'node:test';"),
    }),
    args: () => nodeTestArgs(['a.test.js']),
  },
  Mocha: {
    files: (options) => ({
      'babel.config.json': { plugins: [['liveseam/babel', options]] },
      'a.test.js': testFile(),
    }),
    args: (project) => mochaArgs(project, ['a.test.js']),
  },
};

describe.each(Object.entries(RUNNERS))('under %s', (_, runner) => {
  const warnings = ({ output }) => output.match(/\[LIVESEAM_UNUSED_MOCK].*/g) ?? [];

  test('an unused mock gives one warning, and DEBUG says who got which mock', async () => {
    const project = createProject({ ...LIB, ...runner.files({}) });
    const result = expectSuccess(await project.node(runner.args(project), { env: { DEBUG: 'liveseam' } }));
    expect(warnings(result)).toEqual([expect.stringMatching(/a\.test\.js:4 mocks "\.\/lib\/forgotten\.js"/)]);
    expect(result.output).toMatch(
      /liveseam: \S+app\.js gets the mock of "\.\/lib\/used\.js" from \S+a\.test\.js/,
    );
    expect(result.output).toMatch(
      /liveseam: \S+ignored\.js is not compiled: it has a liveseam-ignore comment/,
    );
  });

  test('the warning can be made an error, or turned off', async () => {
    const project = createProject({ ...LIB, ...runner.files({ unusedMocks: 'error' }) });
    const failed = await project.node(runner.args(project));
    expect([failed.status === 0, warnings(failed).length > 0]).toEqual([false, true]);
    const env = { LIVESEAM_UNUSED_MOCKS: 'off' };
    expect(warnings(expectSuccess(await project.node(runner.args(project), { env })))).toEqual([]);
  });
});

test("an unused mock can be made an error in Jasmine's workers too, and is reported once", async () => {
  const others = Object.fromEntries(
    ['b', 'c', 'd'].map((name) => [`${name}.test.js`, "it('runs', () => {});"]),
  );
  const project = createProject({ ...LIB, ...RUNNERS.Mocha.files({ unusedMocks: 'error' }), ...others });
  const jasmine = jasmineArgs(project, ['--parallel=2', '*.test.js']);
  const { status, output } = await project.node(jasmine);
  expect(output.match(/\[LIVESEAM_UNUSED_MOCK]/g)).toHaveLength(1);
  expect(status).toBe(3);
});

describe('without set-up', () => {
  test('mock() and a spy on a namespace throw, and show the missing line', async () => {
    const project = createProject({
      ...LIB,
      'check.js': `import { mock, spyOn } from 'liveseam';
import * as lib from './lib/used.js';
for (const call of [() => mock('./lib/used.js', () => ({})), () => spyOn(lib, 'used')]) {
  try { call(); } catch (error) { console.log(error.stack); }
}`,
    });
    const { stdout } = expectSuccess(await project.node(['check.js']));
    expect(
      stdout.match(/\[LIVESEAM_NOT_COMPILED][^]*?--import liveseam\/register[^]*?\n +at .*check\.js:3:/g),
    ).toHaveLength(2);
  });

  test('Jest without the plugin is told to add it', async () => {
    const project = createProject({
      'package.json': { jest: {} },
      'a.test.js': "require('liveseam').mock('./a.js', () => ({}));",
    });
    const { status, output } = await project.node(jestArgs(project));
    expect(status).toBe(1);
    expect(output).toMatch(/LIVESEAM_NOT_COMPILED[^]*plugins: \['liveseam\/babel']/);
  });
});

test('an async hoisted factory in a file that runs as CommonJS is an error', async () => {
  const project = createProject({
    'lib.cjs': 'exports.a = 1;',
    'check.cjs': "const { mock } = require('liveseam');\nmock('./lib.cjs', async () => ({ a: 2 }));",
  });
  const { stderr } = await project.node([...REGISTER, 'check.cjs']);
  expect(stderr).toMatch(/LIVESEAM_ASYNC_FACTORY.*"\.\/lib\.cjs".*\n +at .*check\.cjs:2:/);
});

test('a warning is printed although its worker thread is ended at once, as runners do', async () => {
  const project = createProject({
    'rates.cjs': 'function rate() { return 1; }\nmodule.exports = { rate };',
    'worker.cjs': `const { parentPort } = require('node:worker_threads');
const { spyOn } = require('liveseam');
// The main thread has to ask for whatever follows this line.
process.stderr.write('first\\n');
spyOn(require('./rates.cjs'), 'rate');
parentPort.postMessage('done');
Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
    'main.cjs': `const { Worker } = require('node:worker_threads');
const worker = new Worker('./worker.cjs').on('message', () => worker.terminate());`,
  });
  const { stderr } = expectSuccess(await project.node(['main.cjs']));
  expect(stderr).toMatch(/LIVESEAM_NOT_COMPILED.*rates\.cjs/);
});
