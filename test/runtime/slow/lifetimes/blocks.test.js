// Without any option, what a block or a fixture changes ends with it, and what a test changes lasts for its file.
const { NODE_MAJOR, expectSuccess, fromMatrix, inNode, ...support } = require('../../../support');
const runners = require('./runners');
const { REPORT_TO_FILE, autoRestoring, projectWith, seenBy, seenIn } = require('./support');

const hasBlocks = ({ can, onlyOn = NODE_MAJOR }) => can.blocks && onlyOn === NODE_MAJOR;
const inPlace = (value) => `mock('./dep.js', () => ({ dep: () => '${value}' }));`;
const DEP = { 'dep.js': "export const dep = () => 'real';" };

test.concurrent.each(runners.filter(hasBlocks).map((runner) => [runner.name, runner]))(
  'under %s, the changes of a body and of its before-all last for that block',
  async (_, { words, files, links, args, type = 'module' }) => {
    const looks = (name, then = '') =>
      words.test({ name }, `report('saw ${name}: ' + dep() + ' ' + lib.a() + lib.b()); ${then}`);
    const block = (name, ...contents) => words.block({ name, isConcurrent: false }, contents.join('\n'));
    const suite = `${words.imports ?? ''}
      import { dep } from './dep.js';
      import { report } from './report.js';
      ${block('plain', looks('plain'))}
      ${block('one', inPlace('one'), "patch('a', '1');", looks('one'), block('inner', inPlace('inner'), looks('inner')))}
      ${block('two', inPlace('two'), words.hook('beforeAll', "patch('b', '2');"), looks('two'))}
      ${block('keeps', looks('keeps', "patch('c', 'kept');"), words.hook('afterAll', "report('saw end: ' + lib.c());"))}`;
    const project = projectWith(
      { 'a.test.js': suite },
      { 'package.json': { type }, ...DEP, 'report.js': REPORT_TO_FILE, 'seen.log': '', ...files },
      { links: links?.() },
    );
    const { output } = expectSuccess(await project.node(args(project, ['a.test.js'], 7)));
    expect(output).not.toMatch(/LIVESEAM_/);
    expect(seenIn(project.read('seen.log') || output)).toEqual([
      'end: kept',
      'inner: inner 1-',
      'keeps: real --',
      'one: one 1-',
      'plain: real --',
      'two: two -2',
    ]);
  },
);

test.concurrent.each(
  runners
    .filter(hasBlocks)
    .slice(0, 5)
    .map((runner) => [runner.name, runner]),
)(
  "under %s, an after-all hook undoes its tests' changes for good",
  async (_, { words, files, links, args, type = 'module' }) => {
    const block = (name, work, after) =>
      words.block(
        { name, isConcurrent: false },
        words.test({ name }, `report('saw ${name}: ' + dep() + ' ' + lib.a()); ${work}`) +
          words.hook('afterAll', after),
      );
    const suite = `${words.imports ?? ''}
      import { unmock } from 'liveseam';
      import { dep } from './dep.js';
      import { report } from './report.js';
      ${block('one', inPlace('one'), "await unmock('./dep.js');")}
      ${block('two', "patch('a', '2');", 'restoreAll();')}
      ${block('three', "patch('a', '3');", 'restoreAll();')}
      ${block('four', inPlace('four'), "await unmock('./dep.js');")}`;
    const project = projectWith(
      { 'a.test.js': suite },
      { 'package.json': { type }, ...DEP, 'report.js': REPORT_TO_FILE, ...files },
      { links: links?.() },
    );
    expectSuccess(await project.node(args(project, ['a.test.js'], 7)));
    expect(seenIn(project.read('seen.log'))).toEqual(
      ['four', 'one', 'three', 'two'].map((name) => `${name}: real -`),
    );
  },
);

test.concurrent(
  "node:test's async bodies do not count as tests that overlap, and its traces stay short",
  async () => {
    const block = (name) => `describe('${name}', async () => {
    replace(process.env, 'BLOCK', '${name}');
    it('looks', async () => { await pause(20); console.log('saw ${name}:', process.env.BLOCK); });
  });`;
    const project = projectWith({
      'a.test.js': `import { describe, it } from 'node:test';
      ${block('one')} ${block('two')}
      it('traces', () => console.log('saw frames:', new Error().stack.split('liveseam-core').length < 5));`,
    });
    expect(await seenBy(project, support.nodeTestArgs(['a.test.js']))).toEqual([
      'frames: true',
      'one: one',
      'two: two',
    ]);
  },
);

describe('where blocks cannot be followed', () => {
  const suite = (imports, describe = 'describe') => ({
    'twice.test.js': `${imports}
      ${describe}('one', () => { ${inPlace('one')} test('one', () => {}); });
      ${describe}('two', () => { ${inPlace('two')} test('two', () => {}); });`,
    'in-tests.test.js': `${imports}
      test('one', () => { ${inPlace('one')} ${inPlace('again')} });`,
  });
  const warnedFiles = (output) =>
    [...output.matchAll(/SCOPE_OVERLAP\] .*\/(.*) mocks ".\/dep.js" again/g)].map(([, file]) => file);

  support.onOneNode('Vitest 3 says so when two blocks mock one module', async () => {
    const project = projectWith(
      suite("import { describe, test } from 'vitest';"),
      { ...DEP, 'vitest.config.js': inNode() },
      { links: fromMatrix(['vitest'], 'vitest-3') },
    );
    const { output } = expectSuccess(await project.node(support.vitestArgs(project)));
    expect(warnedFiles(output)).toEqual(['twice.test.js']);
  });

  support.onOneNode('Deno does too', async () => {
    const files = suite('const describe = (_, body) => body(), { test } = Deno;');
    const blocks = files['twice.test.js'].replace(/.*/, '');
    files['nested.test.js'] =
      `import { describe, test } from 'node:test'; describe('outer', () => { ${blocks} });`;
    const project = projectWith(files, { ...DEP, 'package.json': support.manifestForDeno() });
    const { output } = expectSuccess(
      await support.runBinary(project, support.denoTestArgs(['--no-check', ...Object.keys(files)])),
    );
    expect(warnedFiles(output).sort()).toEqual(['nested.test.js', 'twice.test.js']);
  });

  support.onOneNode('Playwright Test does too', async () => {
    const project = projectWith(
      suite("import { test } from '@playwright/test';", 'test.describe'),
      { ...DEP, 'playwright.config.js': "import 'liveseam/register'; export default { workers: 1 };" },
      { links: fromMatrix(['@playwright/test']) },
    );
    const { output } = expectSuccess(await project.node(support.playwrightArgs(project)));
    expect(new Set(warnedFiles(output))).toEqual(new Set(['twice.test.js']));
  });
});

describe('a fixture', () => {
  const patching = (name, value) =>
    `async ({}, use) => { await pause(); patch('${name}', '${value}'); await use(); }`;
  const twoFiles = (name) =>
    Object.fromEntries(
      ['x', 'y'].map((file) => [
        `${file}.test.js`,
        `import { test } from './fixtures.js';
        test('without', ({ forWorker }) => look('${file}1'));
        test('with', ({ ${name}, forTest }) => look('${file}2'));
        test('after', () => look('${file}3'));`,
      ]),
    );

  test.concurrent.each([
    ['by default', {}],
    ['with autoRestore', autoRestoring()],
  ])("of Vitest's keeps its patch for as long as it lasts, %s", async (_, manifest) => {
    const fixtures = `import { test as base } from 'vitest';
      export const test = base.extend({
        forWorker: [${patching('a', 'worker')}, { scope: 'worker' }],
        forFile: [${patching('b', 'file')}, { scope: 'file' }],
        forTest: ${patching('c', 'test')},
      });`;
    const project = projectWith(
      { 'fixtures.js': fixtures, ...twoFiles('forFile') },
      { ...manifest, 'vitest.config.js': inNode({ test: 'isolate: false, fileParallelism: false,' }) },
      { links: NODE_MAJOR >= 22 ? support.vitest5() : undefined },
    );
    expect(await seenBy(project, support.vitestArgs(project))).toEqual(
      ['x', 'y'].flatMap((file) => [
        `${file}1: worker - - -`,
        `${file}2: worker file test -`,
        `${file}3: worker file - -`,
      ]),
    );
  });

  support.onOneNode("of Playwright's does too", async () => {
    const fixtures = `import { test as base } from '@playwright/test';
      export const test = base.extend({
        forWorker: [${patching('a', 'worker')}, { scope: 'worker' }],
        forTest: ${patching('c', 'test')},
      });`;
    const project = projectWith(
      { 'fixtures.js': fixtures, ...twoFiles('forWorker') },
      {
        'playwright.config.js':
          "import 'liveseam/register'; export default { workers: 1, reporter: 'line' };",
      },
      { links: fromMatrix(['@playwright/test']) },
    );
    expect(await seenBy(project, support.playwrightArgs(project))).toEqual(
      ['x', 'y'].flatMap((file) => [
        `${file}1: worker - - -`,
        `${file}2: worker - test -`,
        `${file}3: worker - - -`,
      ]),
    );
  });
});
