// What random suites do not reach: each runner's habits, and the errors.
const { WITH_PLUGIN } = require('../../../hosts/parts');
const {
  NODE_MAJOR,
  REGISTER,
  VM_MODULES,
  expectSuccess,
  inBrowser,
  inNode,
  jasmineArgs,
  jestArgs,
  mochaArgs,
  oldJest,
  onOneNode,
  vitest5,
  vitestArgs,
} = require('../../../support');
const { autoRestoring, projectWith, seenBy, seenIn } = require('./support');

const NODE_TEST = "import { after, before, describe, it } from 'node:test';";

function jestProject(code, config = {}, options = {}) {
  const files = {
    ...WITH_PLUGIN,
    ...autoRestoring('commonjs'),
    'jest.config.json': config,
  };
  const printing = "const console = { log: (...parts) => process.stdout.write(parts.join(' ') + '\\n') };";
  const project = projectWith({ 'x.test.js': `${printing}\n${code}` }, files, options);
  return [project, jestArgs(project)];
}

test.concurrent(
  "a server that a hook has started sees each test's patches, and its calls count there",
  async () => {
    const project = projectWith(
      {
        'x.test.js': `${NODE_TEST}
        import { createServer } from 'node:http';
        const heard = fn();
        const server = createServer((_, response) => { heard(); response.setHeader('connection', 'close').end(lib.all()); });
        describe('server', () => {
          before(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
          after(() => server.close());
          for (const name of ['a', 'b']) it(name, async () => {
            patch(name, 'spy');
            const answer = await (await fetch('http://127.0.0.1:' + server.address().port)).text();
            console.log('saw ' + name + ':', answer, heard.mock.calls.length);
          });
        });`,
      },
      autoRestoring(),
    );
    expect(await seenBy(project, [...REGISTER, 'x.test.js'])).toEqual(['a: spy - - - 1', 'b: - spy - - 1']);
  },
);

test.concurrent(
  "node:test: a test's own hooks, subtests in a scope, and what the file does meanwhile",
  async () => {
    const project = projectWith(
      {
        'x.test.js': `${NODE_TEST}
        it('first', async (t) => {
          patch('a', 'first');
          t.after(() => look('after first'));
          await scope(() => { patch('b', 'scope'); return t.test('inner', () => look('inner')); });
          await pause(50);
        });
        await pause(5);
        patch('c', 'file');
        it('second', (t, done) => { look('second'); done(); });`,
      },
      autoRestoring(),
    );
    const seen = await seenBy(project, [...REGISTER, 'x.test.js']);
    expect(seen.filter((line) => !line.startsWith('inner'))).toEqual([
      'after first: first - file -',
      'second: - - file -',
    ]);
    expect(seen.find((line) => line.startsWith('inner'))).toMatch(/^inner: first scope/);
  },
);

test.concurrent('process.env can be replaced in a test, but not in tests that overlap', async () => {
  const tests = (label) => `for (const name of ['a', 'b']) it(name, async () => {
    console.log('saw ${label} ' + name + ':', process.env.TONE ?? 'unset');
    replace(process.env, 'TONE', name);
    await pause();
  });`;
  const project = projectWith(
    {
      'x.test.js': `${NODE_TEST} describe('in turn', () => { ${tests('alone')} });`,
      'y.test.js': `${NODE_TEST} describe('at once', { concurrency: true }, () => { ${tests('together')} });`,
    },
    autoRestoring(),
  );
  expect(await seenBy(project, [...REGISTER, 'x.test.js'])).toEqual(['alone a: unset', 'alone b: unset']);
  const { status, output } = await project.node([...REGISTER, 'y.test.js']);
  expect([status, seenIn(output)]).toEqual([1, ['together a: unset']]);
  expect(output).toMatch(/LIVESEAM_SCOPE_OVERLAP.*"TONE".*one after another/);
});

test.concurrent.each([
  ['mocha', 'before', mochaArgs],
  ['jasmine', 'beforeAll', jasmineArgs],
])('%s: tests with a done callback, and a failed hook', async (_, before, argsFor) => {
  const project = projectWith(
    {
      'x.test.js': `
        describe('broken', () => {
          ${before}(() => { patch('a', 'broken'); throw new Error('as planned'); });
          it('never runs', () => look('never'));
        });
        describe('callbacks', () => {
          for (const name of ['b', 'c']) it(name, (done) => {
            setTimeout(() => { patch(name, 'spy'); look(name); done(); });
          });
        });`,
    },
    autoRestoring(),
  );
  const { output } = await project.node(argsFor(project, ['x.test.js']));
  expect(seenIn(output)).toEqual(['b: - spy - -', 'c: - - spy -']);
});

test.concurrent("Jasmine's results still name the spec's own file", async () => {
  const project = projectWith(
    { 'x.test.js': "describe('block', () => { it('spec', () => {}); });" },
    {
      ...autoRestoring(),
      'helper.js': `const say = (kind) => ({ filename }) => console.log('saw ' + kind + ':', filename.split('/').at(-1));
        jasmine.getEnv().clearReporters();
        jasmine.getEnv().addReporter({ suiteStarted: say('suite'), specStarted: say('spec') });`,
    },
  );
  const seen = await seenBy(project, jasmineArgs(project, ['--helper=helper.js', 'x.test.js']));
  expect(seen).toEqual(['spec: x.test.js', 'suite: x.test.js']);
});

onOneNode("Jest's matchers, order of calls and clean-up work on our mock functions", async () => {
  const [project, args] = jestProject(`
    const ours = fn(() => 'usual');
    const theirs = jest.fn();
    patch('a', 'file');
    for (const name of ['first', 'second']) it(name, () => {
      ours(1); theirs(); ours(2);
      expect(ours).toHaveBeenCalledTimes(2);
      expect(ours).toHaveLastReturnedWith('usual');
      const [one, two] = ours.mock.invocationCallOrder;
      expect([one + 1, two - 1]).toEqual(Array(2).fill(theirs.mock.invocationCallOrder.at(-1)));
      jest.clearAllMocks();
      expect([ours.mock.calls.length, ours()]).toEqual([0, 'usual']);
      look(name);
      jest.restoreAllMocks();
      look(name + ' restored');
      jest.resetAllMocks();
    });`);
  expect(await seenBy(project, args)).toEqual([
    'first restored: - - - -',
    'first: file - - -',
    'second restored: - - - -',
    'second: file - - -',
  ]);
});

onOneNode("clearAll() and resetAll() leave Jest's own mock functions alone", async () => {
  const [project, args] = jestProject(`
    import { resetAll } from 'liveseam';
    it('resets', () => {
      const [ours, theirs] = [fn(() => 1), jest.fn(() => 1)];
      resetAll();
      console.log('saw results:', String(ours()), theirs());
    });`);
  expect(await seenBy(project, args)).toEqual(['results: undefined 1']);
  project.write({ 'package.json': { type: 'commonjs' } });
  expect(await seenBy(project, args)).toEqual(['results: undefined 1']);
});

test.concurrent(
  'under Jest in native ESM, a helper may declare blocks before the test file starts',
  async () => {
    const blocks = (names) => `for (const name of ${JSON.stringify(names)})
    describe(name, () => { patch(name, 'block'); it('looks', () => look(name)); });`;
    const project = projectWith(
      { 'shared.js': blocks(['a', 'b']), 'x.test.js': `import './shared.js'; ${blocks(['c'])}` },
      { ...WITH_PLUGIN, ...autoRestoring(), 'jest.config.json': {} },
    );
    const seen = await seenBy(project, jestArgs(project, [], VM_MODULES));
    expect(seen).toEqual(['a: block - - -', 'b: - block - -', 'c: - - block -']);
  },
);

const CONCURRENT = `
  describe('block', () => {
    patch('a', 'block');
    for (const name of ['b', 'c']) it.concurrent(name, async () => { patch(name, 'spy'); await pause(20); look(name); });
  });`;

onOneNode('Jest 29 starts concurrent tests early, and they stay apart', async () => {
  const links = oldJest(29);
  expect(await seenBy(...jestProject(CONCURRENT, {}, { links }))).toEqual([
    'b: block spy - -',
    'c: block - spy -',
  ]);
});

onOneNode('Jest 27 starts them as they are declared, which is an error', async () => {
  const [project, args] = jestProject(CONCURRENT, {}, { links: oldJest(27) });
  expect((await project.node(args)).output).toMatch(/LIVESEAM_SCOPE_OVERLAP.*Jest 27/);
});

onOneNode('a concurrent test that times out under Jest does not hold up later ones', async () => {
  const [project, args] = jestProject(`
    describe('slow', () => { it.concurrent('hangs', () => { patch('a', 'slow'); return new Promise(() => {}); }, 20); });
    describe('next', () => { it('runs', () => { replace(process.env, 'TONE', 'set'); look('next'); }); });`);
  expect(seenIn((await project.node(args)).output)).toEqual(['next: - - - -']);
});

const VITEST_SUITE = `
  import { describe, it } from 'vitest';
  describe.concurrent('quiet', () => { for (const name of ['a', 'b']) it(name, () => pause(5)); });
  describe.concurrent('blocks', () => {
    for (const name of ['a', 'b']) describe(name, () => {
      patch(name, 'block');
      it.extend({ value: async ({}, use) => { patch('c', name); await use(1); } })('test', async ({ value }) => {
        await pause(20 * value);
        look(name);
      });
    });
  });`;

onOneNode(
  "Vitest's concurrent blocks and fixtures stay apart, with the option given to the plugin",
  async () => {
    const project = projectWith(
      { 'x.test.js': VITEST_SUITE },
      { 'vitest.config.js': inNode({ options: '{ autoRestore: true }' }) },
    );
    expect(await seenBy(project, vitestArgs(project))).toEqual(['a: block - a -', 'b: - block b -']);
  },
);

const onNode24 = NODE_MAJOR === 24 ? test.concurrent : test.skip;

onNode24('in a browser, concurrent tests fail only if they patch', async () => {
  const config = inBrowser({ options: '{ autoRestore: true }' });
  const project = projectWith(
    { 'x.test.js': VITEST_SUITE },
    { 'vitest.config.js': config },
    { links: vitest5() },
  );
  const { output } = await project.node(vitestArgs(project));
  expect(output).toMatch(/LIVESEAM_SCOPE_OVERLAP.*no async context/);
  expect(output).not.toMatch(/FAIL.*quiet/);
});

const TIMING_OUT = `describe('late', () => {
  it('hangs', () => { patch('a', 'slow'); return new Promise(() => {}); }, 20)?.timeout?.(20);
  it('fails', () => { throw new Error('as planned'); });
  it('next', () => look('next'));
});`;

function expectTimeoutWarning(output) {
  expect(seenIn(output)).toEqual(['next: - - - -']);
  expect(output).toMatch(/LIVESEAM_SCOPE_OVERLAP.*hangs.*has timed out/);
  expect(output).not.toMatch(/LIVESEAM.*fails/);
}

onNode24('in a browser, a test that times out loses its patches, with a warning', async () => {
  const config = inBrowser({ options: '{ autoRestore: true }', test: 'globals: true' });
  const project = projectWith(
    { 'x.test.js': TIMING_OUT },
    { 'vitest.config.js': config },
    { links: vitest5() },
  );
  expectTimeoutWarning((await project.node(vitestArgs(project))).output);
});

test.concurrent('a runner that tells nothing of its tests gives an error, once the API is used', async () => {
  const project = projectWith(
    { 'patches.js': "patch('a', 'spy');", 'reads.js': "look('real');" },
    autoRestoring(),
  );
  const { status, output } = await project.node([...REGISTER, 'patches.js']);
  expect([status, output]).toEqual([
    1,
    expect.stringMatching(/LIVESEAM_UNSUPPORTED.*autoRestore.*restoreAll\(\)/),
  ]);
  expect(await seenBy(project, [...REGISTER, 'reads.js'])).toEqual(['real: - - - -']);
});

describe('in a bundle', () => {
  const SUITE = `for (const name of ['a', 'b']) describe(name, () => {
    patch(name, 'block');
    for (const each of ['c', 'd']) it(each, () => { patch(each, 'test'); look(name + ' ' + each); });
  });`;

  /** The browser's build, which Node can run as a script. */
  async function bundled(suite = SUITE) {
    const project = projectWith(
      { 'x.test.js': suite },
      {
        ...autoRestoring(),
        'webpack.cjs': `require('webpack')({
          mode: 'development', entry: './x.test.js', output: { path: __dirname, filename: 'bundle.cjs', publicPath: '' },
          module: { rules: [{ exclude: /node_modules/, loader: 'babel-loader', options: { plugins: [['liveseam/babel', { enabled: true }]] } }] },
        }, (error, stats) => { if (error || stats.hasErrors()) throw error ?? new Error(stats.toString()); });`,
      },
    );
    expectSuccess(await project.node(['webpack.cjs']));
    return project;
  }

  onOneNode('a test that times out loses its patches, with a warning', async () => {
    const project = await bundled(TIMING_OUT);
    project.write({ 'as-in-a-page.cjs': "globalThis.Mocha = require('mocha');" });
    const runs = [jasmineArgs(project, [], []), mochaArgs(project, ['-r', './as-in-a-page.cjs'], [])];
    for (const args of runs) expectTimeoutWarning((await project.node([...args, 'bundle.cjs'])).output);
  });

  onOneNode('Jasmine is followed, and no runner is an error', async () => {
    const project = await bundled();
    expect(await seenBy(project, jasmineArgs(project, ['bundle.cjs'], []))).toEqual([
      'a c: block - test -',
      'a d: block - - test',
      'b c: - block test -',
      'b d: - block - test',
    ]);
    expect((await project.node(['bundle.cjs'])).output).toMatch(/LIVESEAM_UNSUPPORTED.*autoRestore/);
  });
});
