// A promise that the tests wait for, and that never settles, must end the run with an error that names it.
const {
  REGISTER,
  VM_MODULES,
  bunTestArgs,
  createProject,
  denoTestArgs,
  expectSuccess,
  inNode,
  jasmineArgs,
  jestArgs,
  manifestForDeno,
  mochaArgs,
  nodeTestArgs,
  runBinary,
  vitestArgs,
} = require('../../support');

const running =
  (argsFor, ...args) =>
  (project) =>
    project.node(argsFor(project, [...args, 'a.test.js']));

/** `header` gives the file its `it`. */
const RUNNERS = {
  Mocha: { run: running(mochaArgs) },
  'Mocha, parallel': { run: running(mochaArgs, '--parallel', '--jobs=2') },
  'Mocha, with a set-up file': { run: running(mochaArgs, '--require=./set-up.js') },
  'Mocha, with quick timers': {
    run: (project) =>
      project.node(mochaArgs(project, ['--exit', 'a.test.js'], ['--require=./quick.cjs', ...REGISTER])),
  },
  Jasmine: { run: running(jasmineArgs) },
  'node:test': {
    header: "import { it } from 'node:test';",
    run: (project) => project.node(nodeTestArgs(['a.test.js'])),
  },
  Jest: { run: (project) => project.node(jestArgs(project, [], VM_MODULES)) },
  Vitest: { header: "import { it } from 'vitest';", run: (project) => project.node(vitestArgs(project)) },
  Bun: { run: (project) => runBinary(project, bunTestArgs()) },
  Deno: {
    header: 'const it = Deno.test;',
    run: (project) => runBinary(project, denoTestArgs()),
  },
};

function runUnder(name, body, files) {
  const { header = '', run } = RUNNERS[name];
  const project = createProject({
    'package.json': manifestForDeno(),
    'jest.config.cjs': "module.exports = require('liveseam/jest').withLiveseam({ transform: {} });",
    'vitest.config.js': inNode(),
    'sky.js': "export const sky = () => 'real';",
    'a.test.js': `${header}
      import { hoisted, mock } from 'liveseam';
      import { sky } from './sky.js';
      ${body}`,
    ...files,
  });
  return run(project);
}

// Nothing holds the first promise, so the garbage collector takes it. The second shows only by the empty event loop.
const LOST = 'new Promise(() => {})';
const HELD = 'new Promise((resolve) => (globalThis.release = resolve))';
const QUICK_TIMERS = `const timers = require('node:timers');
  const { setTimeout } = timers;
  timers.setTimeout = (callback, delay) => setTimeout(callback, delay / 1000);`;
const USES_IT = "it('uses it', () => void sky());";
const BODIES = {
  'a hoisted factory': `mock('./sky.js', () => ${LOST}); ${USES_IT}`,
  'a hoisted factory whose promise is held': `mock('./sky.js', () => ${HELD}); ${USES_IT}`,
  'a factory in a test': `it('waits', async () => void (await mock('./sky.js', () => ${LOST})));`,
  'a factory that the test does not await': `it('goes on', () => void mock('./sky.js', () => ${LOST}));`,
};

async function expectToFail(message, ...run) {
  const { status, output } = await runUnder(...run);
  expect(output).toMatch(new RegExp(`LIVESEAM_NEVER_SETTLED. ${message} never settled`));
  expect(status).toBeGreaterThan(0);
}

test.concurrent.each([
  ['a hoisted factory whose promise is held', 'Mocha'],
  ['a hoisted factory whose promise is held', 'Jasmine'],
  ['a hoisted factory', 'Mocha, parallel'],
  ['a hoisted factory', 'Jest'],
  ['a hoisted factory', 'Vitest'],
  ['a hoisted factory', 'Bun'],
  ['a factory in a test', 'node:test'],
  ['a factory in a test', 'Deno'],
  ['a factory that the test does not await', 'Mocha'],
  ['a factory that the test does not await', 'Jasmine'],
  ['a factory that the test does not await', 'Bun'],
])('%s fails the run under %s', (kind, runner) =>
  expectToFail('The factory for "./sky.js" in \\S+a.test.js', runner, BODIES[kind]),
);

test.concurrent("so does a set-up file's factory", () =>
  expectToFail('The factory for "./sky.js" in \\S+set-up.js', 'Mocha, with a set-up file', USES_IT, {
    'set-up.js': `import { mock } from 'liveseam'; mock('./sky.js', () => ${LOST});`,
  }),
);

test.concurrent('so does a manual mock that never finishes loading', () =>
  expectToFail('The module that loads for "./sky.js" in \\S+', 'Mocha', `mock('./sky.js'); ${USES_IT}`, {
    '__mocks__/sky.js': `export const sky = await ${LOST};`,
  }),
);

test.concurrent('so does an awaited hoisted()', () =>
  expectToFail(
    'The callback of hoisted\\(\\) at \\S+a.test.js:4',
    'Mocha',
    `await hoisted(() => ${LOST}); ${USES_IT}`,
  ),
);

test.concurrent(
  'a held promise in a process that stays alive gets a warning, and then fails the run',
  async () => {
    const { status, output } = await runUnder(
      'Mocha, with quick timers',
      `hoisted(() => setInterval(() => {}, 1000)); mock('./sky.js', () => ${HELD}); ${USES_IT}`,
      { 'quick.cjs': QUICK_TIMERS },
    );
    expect(output).toMatch(
      /NEVER_SETTLED.*has still not settled[^]*NEVER_SETTLED.*has not settled in four minutes/,
    );
    expect(status).toBeGreaterThan(0);
  },
);

test.concurrent.each(['Mocha', 'Bun'])(
  'a factory that outlasts a garbage collection, and a promise that is meant to stay pending, work under %s',
  async (runner) => {
    const body = `
      const loading = hoisted(() => ${LOST});
      mock('./sky.js', () => new Promise((resolve) => setTimeout(resolve, 1500, { sky: () => loading })));
      it('shows', () => console.log('saw', sky() === loading));`;
    const { output } = expectSuccess(await runUnder(runner, body));
    expect(output).toContain('saw true');
    expect(output).not.toContain('LIVESEAM_');
  },
);
