// The other runners that load their files through Node.
// @also-on node-24
const {
  NO_ISOLATION,
  REGISTER,
  avaArgs,
  avaLinks,
  createProject,
  fromMatrix,
  fromNode22,
  jasmineArgs,
  nodeTestArgs,
  onOneNode,
  playwrightArgs,
} = require('../../../support');
const { keptApart, seenBy, suiteIn } = require('./suite');

describe.each(['js', 'cjs'])('in .%s files', (extension) => {
  const suite = suiteIn(extension);
  const { at, inFolder, library, load, mocking, paths, setUp, take, takeReport } = suite;
  const preload = [...REGISTER, '--import', setUp];
  const withNodeTest = suite.tests(
    (name, body) =>
      `${take('test: check', 'node:test').replace(/(?<=import.*):(?= )/, ' as')} check('${name}', ${body});`,
  );
  const withoutRunner = suite.tests((_, body) => `setTimeout(${body});`);

  onOneNode('Jasmine tells its helpers and requires from its specs', async () => {
    const specs = suite.tests(
      (name, body) => `['${name}'].map((each) => describe(each, () => { it('shows', ${body}); }));`,
    );
    const project = createProject({ ...library, ...specs });
    for (const flags of [
      [`--helper=${setUp}`],
      [`--require=${setUp}`],
      ['--parallel=2', `--helper=${setUp}`],
      [setUp],
    ]) {
      const env = { NODE_OPTIONS: '--import=liveseam/register' };
      const seen = await seenBy(project, jasmineArgs(project, [...flags, ...paths], []), { env });
      expect([flags, seen]).toEqual([flags, keptApart()]);
    }
  });

  test.concurrent('node:test runs each file as its script', async () => {
    const project = createProject({ ...library, ...withNodeTest });
    expect(await seenBy(project, nodeTestArgs(['--test-concurrency=1', ...paths], preload))).toEqual(
      keptApart(),
    );
  });

  fromNode22('node:test without isolation, also from run()', async () => {
    const project = createProject({
      ...library,
      ...withNodeTest,
      'run.js': `import { run } from 'node:test'; run({ files: ${JSON.stringify(paths)}, isolation: 'none' }).resume();`,
    });
    expect(await seenBy(project, nodeTestArgs([NO_ISOLATION, ...paths], preload))).toEqual(keptApart());
    expect(await seenBy(project, [...preload, 'run.js'])).toEqual(keptApart());
    if (extension !== 'cjs') return;
    const required = ['--require', 'liveseam/register', '--require', setUp];
    expect(await seenBy(project, nodeTestArgs([NO_ISOLATION, ...paths], required))).toEqual(keptApart());
  });

  test.concurrent('a script that loads test files keeps them apart', async () => {
    const all = [setUp, ...paths.map((path) => `./${path}`)];
    const project = createProject({
      ...library,
      ...withNodeTest,
      [`listed.${extension}`]: all.map(load).join('\n'),
      'computed.js': `for (const path of ${JSON.stringify(all)}) await import(path);`,
      [`settings.${extension}`]: suite.give('port', '80'),
      [`with-settings.${extension}`]: [`./settings.${extension}`, ...all].map(load).join('\n'),
    });
    for (const script of [`listed.${extension}`, 'computed.js', `with-settings.${extension}`])
      expect([script, await seenBy(project, [...REGISTER, script])]).toEqual([script, keptApart()]);
  });

  test.concurrent(
    "a script that tests code gets its helper's mock, even one that the helper imports",
    async () => {
      const project = createProject({
        ...library,
        ...inFolder('lib', { fakes: `${take('sky', at('sky'))} ${mocking('sky', 'helper')} sky();` }),
        ...inFolder('test', {
          a: `${load(at('fakes'))} ${takeReport} console.log('saw a:', report(), 'late');`,
        }),
      });
      expect(await seenBy(project, [...REGISTER, paths[0]])).toEqual(['a: helper/real late']);
    },
  );

  test.concurrent(
    "a script that tests code gets its helper's mock, though the helper loads that code too",
    async () => {
      const project = createProject({
        ...library,
        ...inFolder('lib', { fakes: `${takeReport} ${mocking('sky', 'helper')} report();` }),
        ...inFolder('test', { a: `${load(at('fakes'))} ${takeReport} (${suite.show('a')})();` }),
      });
      expect(await seenBy(project, [...REGISTER, paths[0]])).toEqual(['a: helper/real helper/real']);
    },
  );

  test.concurrent('a runner that has no adapter keeps test files apart', async () => {
    const project = createProject({
      ...library,
      ...withoutRunner,
      'node_modules/tiny-runner/bin.mjs': `
        import { pathToFileURL } from 'node:url';
        for (const path of process.argv.slice(2)) await import(pathToFileURL(path));`,
    });
    expect(await seenBy(project, [...REGISTER, 'node_modules/tiny-runner/bin.mjs', setUp, ...paths])).toEqual(
      keptApart(),
    );
  });

  onOneNode('Playwright Test, with `test` from the fixtures of the project', async () => {
    const fixtures = `${take('test', '@playwright/test')} ${suite.give('check', 'test.extend({})')}`;
    const project = createProject(
      {
        ...library,
        ...inFolder('lib', { fixtures }),
        ...suite.tests((name, body) => `${take('check', at('fixtures'))} check('${name}', ${body});`),
        'playwright.config.js': `
          import 'liveseam/register';
          import { createRequire } from 'node:module';
          await ${extension === 'js' ? 'import' : 'createRequire(import.meta.url)'}('${setUp}');
          export default { testDir: 'test', testMatch: '*.${extension}', workers: 1, reporter: 'line' };`,
      },
      { links: fromMatrix(['@playwright/test']) },
    );
    expect(await seenBy(project, playwrightArgs(project))).toEqual(keptApart());
  });
});

onOneNode.each([true, false])(
  "AVA reports a test file's unused mock, with workerThreads: %s",
  async (workerThreads) => {
    const { library, mocking, setUp } = suiteIn('js');
    const options = {
      files: ['test/a.js'],
      nodeArguments: ['--import=liveseam/register'],
      require: [setUp],
      workerThreads,
      timeout: '2m',
    };
    const project = createProject(
      {
        ...library,
        'test/a.js': `import check from 'ava'; ${mocking('sky', 'a')} check('passes', (t) => t.pass());`,
        'ava.config.js': `export default ${JSON.stringify(options)};`,
      },
      { links: avaLinks() },
    );
    const { output } = await project.node(avaArgs(project));
    expect(output.match(/UNUSED_MOCK.*? mocks/g)).toEqual([expect.stringContaining('test/a.js')]);
  },
);

onOneNode('a loader of the project can be registered from the working folder', async () => {
  const project = createProject({
    'loader.js': 'export const resolve = (specifier, context, next) => next(specifier, context);',
    'main.js': `
      import { register } from 'node:module';
      import { pathToFileURL } from 'node:url';
      register('./loader.js', pathToFileURL('./'));
      console.log('saw main: no deadlock');`,
  });
  expect(await seenBy(project, [...REGISTER, 'main.js'])).toEqual(['main: no deadlock']);
});

onOneNode('under Jasmine with @babel/register, the runtime may start in a helper or in a spec', async () => {
  const { library, paths, setUp, tests } = suiteIn('cjs');
  const project = createProject({
    ...library,
    ...tests((name, body) => `describe('${name}', () => { it('shows', ${body}); });`),
    'babel.config.json': { plugins: ['liveseam/babel'] },
    'register.cjs': "require('@babel/register')({ extensions: ['.cjs'], cache: false });",
  });
  const run = (...flags) =>
    seenBy(project, jasmineArgs(project, ['--require=./register.cjs', ...flags, ...paths], []));
  expect(await run()).toEqual(keptApart('real'));
  expect(await run(`--helper=${setUp}`)).toEqual(keptApart());
});
