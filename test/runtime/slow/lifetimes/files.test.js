// Without any option, a test file's patches end with it, and those of the set-up last.
const { WITH_PLUGIN } = require('../../../hosts/parts');
const {
  NO_ISOLATION,
  REGISTER,
  fromMatrix,
  fromNode22,
  inNode,
  jasmineArgs,
  mochaArgs,
  nodeTestArgs,
  onOneNode,
  playwrightArgs,
  vitestArgs,
} = require('../../../support');
const { projectWith, seenBy } = require('./support');

/** Each file patches `b` as it loads, `c` in a hook at its top level, and `d` in a test. */
const twoFiles = (imports, before, after) =>
  Object.fromEntries(
    ['x', 'y'].map((name) => [
      `${name}.test.js`,
      `${imports}
      look('${name} loads');
      patch('b', '${name}');
      ${before}(async () => { await pause(); patch('c', '${name}'); });
      ${after}(() => look('${name} ends'));
      it('${name} at the top', () => look('${name} top'));
      describe('${name} block', () => { it('patches', () => { look('${name} block'); patch('d', '${name}'); }); });`,
    ]),
  );

/** Whether a file's top-level test runs before its block is up to the runner. */
const withoutOrder = (lines) => lines.map((line) => line.replace(/(?<=top: .*) \w$/, ' -'));

const keptApart = (atLoad = 'set-up') =>
  ['x', 'y'].flatMap((name) => [
    `${name} block: set-up ${name} ${name} -`,
    `${name} ends: set-up ${name} ${name} ${name}`,
    `${name} loads: ${atLoad} - - -`,
    `${name} top: set-up ${name} ${name} -`,
  ]);

const SET_UP = { 'set-up.js': "patch('a', 'set-up');" };
const FILES = ['x.test.js', 'y.test.js'];

describe('Mocha', () => {
  const suite = twoFiles('', 'before', 'after');
  const mocha = (project, ...args) => seenBy(project, mochaArgs(project, args));

  test.concurrent.each([
    ['--require', ['--require', './set-up.js', ...FILES]],
    ['--file', ['--file', 'set-up.js', ...FILES]],
    ['its pattern', ['set-up.js', ...FILES]],
    ['--require, in parallel', ['--require', './set-up.js', '--parallel', '--jobs=2', ...FILES]],
  ])('with a set-up file from %s', async (_, args) => {
    expect(await mocha(projectWith({ ...suite, ...SET_UP }), ...args)).toEqual(keptApart());
  });

  test.concurrent.each([
    ['beforeAll', "export const mochaHooks = { beforeAll() { patch('a', 'set-up'); } };"],
    [
      'a hook for each test that patches once',
      `let spy; export const mochaHooks = { beforeEach() { spy ??= patch('a', 'set-up'); } };`,
    ],
  ])("a root hook's patch lasts: %s", async (_, code) => {
    const project = projectWith({ ...suite, 'hooks.js': code });
    expect(await mocha(project, '--require', './hooks.js', ...FILES)).toEqual(keptApart('-'));
  });

  test.concurrent('a set-up file that loads last applies to the files before it', async () => {
    const project = projectWith({ ...suite, 'z.js': "before(() => { patch('a', 'set-up'); });" });
    expect(await mocha(project, ...FILES, 'z.js')).toEqual(keptApart('-'));
  });

  test.concurrent('when Liveseam starts inside the first file, under @babel/register', async () => {
    const project = projectWith(suite, {
      ...WITH_PLUGIN,
      'package.json': { type: 'commonjs' },
      'babel.cjs': "require('@babel/register')({ cache: false });",
    });
    const seen = await seenBy(project, mochaArgs(project, ['--require', './babel.cjs', ...FILES], []));
    expect(seen).toEqual(keptApart().map((line) => line.replace('set-up', '-')));
  });

  test.concurrent("restoreAll() and clearAll() leave other files' patches and calls alone", async () => {
    const file = (name) => `
      import { clearAll } from 'liveseam';
      const own = patch('b', '${name}');
      own();
      it('tidies', () => {
        console.log('saw ${name} calls:', own.mock.calls.length);
        look('${name}');
        restoreAll();
        clearAll();
      });`;
    const project = projectWith({ 'x.test.js': file('x'), 'y.test.js': file('y') });
    expect(await mocha(project, ...FILES)).toEqual(['x calls: 1', 'x: - x - -', 'y calls: 1', 'y: - y - -']);
  });

  test.concurrent(
    "restoreAll() undoes the set-up's patches for one file, and a hook's for each test for good",
    async () => {
      const file = (name) =>
        `it('tidies', () => { look('${name} before'); restoreAll(); look('${name} after'); });`;
      const hooks =
        "let spy; patch('a', 'set-up'); export const mochaHooks = { beforeEach() { spy ??= patch('b', 'hook'); } };";
      const project = projectWith({ 'x.test.js': file('x'), 'y.test.js': file('y'), 'hooks.js': hooks });
      expect(await mocha(project, '--require', './hooks.js', ...FILES)).toEqual([
        'x after: - - - -',
        'x before: set-up hook - -',
        'y after: - - - -',
        'y before: set-up - - -',
      ]);
    },
  );

  test.concurrent('a set-up file that a test imports does not patch a second time', async () => {
    const project = projectWith({
      'set-up.js': "export const spy = patch('a', 'set-up'); look('set up');",
      'x.test.js':
        "import { spy } from './set-up.js'; it('has it', () => console.log('saw same:', spy === lib.a));",
    });
    expect(await mocha(project, '--require', './set-up.js', 'x.test.js')).toEqual([
      'same: true',
      'set up: set-up - - -',
    ]);
  });
});

describe('Jasmine', () => {
  const suite = twoFiles('', 'beforeAll', 'afterAll');

  test.concurrent.each([
    ['as it loads', SET_UP['set-up.js'], 'set-up'],
    ['in beforeAll', "beforeAll(() => { patch('a', 'set-up'); });", '-'],
    ['once in beforeEach', "let spy; beforeEach(() => { spy ??= patch('a', 'set-up'); });", '-'],
  ])('with a helper that patches %s', async (_, code, atLoad) => {
    const project = projectWith({ ...suite, 'set-up.js': code });
    const args = jasmineArgs(project, ['--helper=set-up.js', '--seed=7', ...FILES]);
    expect(withoutOrder(await seenBy(project, args))).toEqual(keptApart(atLoad));
  });

  const LATE = {
    ...WITH_PLUGIN,
    'package.json': { type: 'commonjs' },
    'babel.cjs': "require('@babel/register')({ cache: false });",
  };

  test.concurrent('when Liveseam starts in a helper, under @babel/register', async () => {
    const project = projectWith({ ...suite, ...SET_UP }, LATE);
    const args = jasmineArgs(
      project,
      ['--require=./babel.cjs', '--helper=set-up.js', '--seed=7', ...FILES],
      [],
    );
    expect(withoutOrder(await seenBy(project, args))).toEqual(keptApart());
  });

  test.concurrent.each([[[]], [['--parallel=2']]])(
    "when it starts inside a spec file, the tests' patches end with their file %j",
    async (flags) => {
      const names = ['v', 'w', 'x', 'y'];
      const file = (name) =>
        `describe('${name}', () => { it('patches', () => { look('${name}'); patch('a', 'spy'); }); });`;
      const files = Object.fromEntries(names.map((name) => [`${name}.test.js`, file(name)]));
      const project = projectWith(files, LATE);
      const args = jasmineArgs(project, ['--require=./babel.cjs', ...flags, ...Object.keys(files)], []);
      expect(await seenBy(project, args)).toEqual(names.map((name) => `${name}: - - - -`));
    },
  );
});

onOneNode('Vitest without isolation', async () => {
  const imports = "import { afterAll, beforeAll, describe, it } from 'vitest';";
  const config = inNode({ test: "isolate: false, fileParallelism: false, setupFiles: ['./set-up.js']," });
  const project = projectWith(
    { ...twoFiles(imports, 'beforeAll', 'afterAll'), ...SET_UP },
    { 'vitest.config.js': config },
  );
  expect(await seenBy(project, vitestArgs(project))).toEqual(keptApart());
});

fromNode22('node:test without isolation', async () => {
  const imports = "import { after, before, describe, it } from 'node:test';";
  const project = projectWith({ ...twoFiles(imports, 'before', 'after'), ...SET_UP });
  const args = nodeTestArgs([NO_ISOLATION, ...FILES], [...REGISTER, '--import', './set-up.js']);
  expect(await seenBy(project, args)).toEqual(keptApart());
});

test.concurrent('Playwright Test, whose worker runs many files', async () => {
  const file = (name) => `
    import { test } from '@playwright/test';
    patch('b', '${name}');
    test('patches', () => { look('${name}'); patch('${name === 'x' ? 'c' : 'd'}', '${name}'); });`;
  const project = projectWith(
    { 'x.test.js': file('x'), 'y.test.js': file('y') },
    {
      'playwright.config.js': "import 'liveseam/register'; export default { workers: 1, reporter: 'line' };",
    },
    { links: fromMatrix(['@playwright/test']) },
  );
  const seen = await seenBy(project, playwrightArgs(project));
  expect(seen).toEqual(['x: - x - -', 'y: - y - -']);
});
