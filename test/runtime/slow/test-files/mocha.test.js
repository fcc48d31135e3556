const { REGISTER, createProject, mochaArgs } = require('../../../support');
const { keptApart, seeing, seenBy, seenIn, suiteIn } = require('./suite');

const inLoop = (name, body) =>
  `['${name}'].forEach((each) => context(each, () => specify('shows', ${body})));`;

describe.each(['js', 'cjs'])('in .%s files', (extension) => {
  const suite = suiteIn(extension);
  const { at, give, inFolder, library, load, mocking, paths, setUp, show, take, takeReport } = suite;
  const files = { ...library, ...suite.tests(inLoop) };

  test.concurrent('every interface keeps test files apart', async () => {
    const interfaces = {
      tdd: (name, body) => `suite('${name}', () => test('shows', ${body}));`,
      qunit: (name, body) => `suite('${name}'); test('shows', ${body});`,
      exports: (name, body) => give(name, `{ shows: ${body} }`),
      bdd: (name, body) => `${take('it', 'mocha')} void [it('${name}', ${body})];`,
    };
    const project = createProject(library);
    for (const [name, declare] of Object.entries(interfaces)) {
      project.write(suite.tests(declare));
      const seen = await seenBy(project, mochaArgs(project, ['--ui', name, '--require', setUp, ...paths]));
      expect({ [name]: seen }).toEqual({ [name]: keptApart() });
    }
  });

  test.concurrent('a set-up file applies to all, however Mocha is given it', async () => {
    const project = createProject({
      ...files,
      ...inFolder('lib', {
        plugin: `${mocking('sea', 'set-up')} ${give('mochaHooks', '{ beforeEach() {} }')}`,
        // It declares a test and loads the code under test, but --file has named it.
        first: `${takeReport} ${mocking('sea', 'set-up')} it('is set up', () => {});`,
      }),
    });
    for (const flags of [
      ['--file', `lib/first.${extension}`],
      ['--require', `./lib/plugin.${extension}`],
      ['--parallel', '--jobs=2', '--require', setUp],
      [setUp],
    ])
      expect([flags, await seenBy(project, mochaArgs(project, [...flags, ...paths]))]).toEqual([
        flags,
        keptApart(),
      ]);
  });

  test.concurrent('a helper that declares tests sees the mocks of the test file that loads it', async () => {
    const project = createProject({
      ...library,
      ...inFolder('lib', {
        'shared.spec': `${takeReport} it('shows', ${show('shared')});`,
        behaves: `${takeReport} ${give('behaves', `() => it('shows', ${show('called')})`)}`,
      }),
      ...inFolder('test', {
        a: `${load(at('shared.spec'))} ${mocking('sky', 'a')}`,
        b: `${take('behaves', at('behaves'))} ${mocking('sea', 'b')} behaves();`,
      }),
    });
    expect(await seenBy(project, mochaArgs(project))).toEqual([
      seeing('called', 'real/b'),
      seeing('shared', 'a/real'),
    ]);
  });

  test.concurrent('a helper among the test files applies to those that import it', async () => {
    const project = createProject(files);
    const helper = `lib/fake-sky.test.${extension}`;
    for (const order of [
      [helper, ...paths],
      [...paths, helper],
    ]) {
      const { output } = await project.node(mochaArgs(project, order));
      expect(seenIn(output)).toEqual(keptApart('real'));
      expect(output).not.toContain('LIVESEAM');
    }
  });

  test.concurrent('a set-up file among the test files shares its modules and its hooks', async () => {
    const project = createProject({
      ...library,
      ...inFolder('lib', { app: `${take('sea', at('sea'))} ${give('app', '{ sea: sea() }')}` }),
      ...inFolder('test', {
        _boot: `${take('app', at('app'))} ${mocking('sea', 'set-up')}
          before(() => { app.state = 'started'; mock('${at('sky')}', () => ({ sky: () => 'hook' })); });`,
        a: `${take('app', at('app'))} ${take('sky', at('sky'))}
          it('shows', () => console.log('saw a:', app.sea + '/' + app.state, sky()));`,
      }),
    });
    expect(await seenBy(project, mochaArgs(project))).toEqual(['a: set-up/started hook']);
  });

  test.concurrent('a file whose tests are switched off keeps its mocks, and says so', async () => {
    const project = createProject({
      ...files,
      ...inFolder('test', { _off: `${takeReport} ${mocking('sea', 'off')} if (false) it('shows');` }),
    });
    const { output } = await project.node(mochaArgs(project));
    expect(seenIn(output)).toEqual(keptApart('real'));
    expect(output).toMatch(/UNUSED_MOCK.*_off\.c?js declares no tests.*--require/);
  });

  test.concurrent.each([
    ['loads nothing', `${mocking('sea', 'off')} if (false) it('shows');`],
    [
      'has a root hook',
      `${mocking('sea', 'off')} beforeEach(() => {}); [].forEach((name) => describe(name));`,
    ],
    [
      'chooses a stand-in for it()',
      `${mocking('sea', 'off')} const maybe = false ? it : () => {}; maybe('a');`,
    ],
    [
      'has a suite from a helper',
      `${take('suite', at('suite'))} ${mocking('sea', 'off')} if (false) suite();`,
    ],
    ['would load its code late', `${mocking('sea', 'off')} void (() => import('${at('ab-test')}'));`],
    ['has its tests commented out', `${takeReport} ${mocking('sea', 'off')} // it('shows');`],
    ['patches', `${take('replace', 'liveseam')} replace(console, 'log', () => {}); false && it('shows');`],
  ])('a switched-off file that %s does not reach the others', async (_, code) => {
    const project = createProject({
      ...files,
      ...inFolder('lib', { suite: give('suite', "() => it('shows')") }),
      ...inFolder('test', { _off: code }),
    });
    expect(seenIn((await project.node(mochaArgs(project))).output)).toEqual(keptApart('real'));
  });

  test.concurrent.each([
    ['bdd', "it('passes', () => {});"],
    ['tdd', "test('passes', () => {});"],
    ['qunit', "test('passes', () => {});"],
    ['exports', give('suite', '{ passes() {} }')],
  ])('an unused mock fails the run under the interface %s', async (name, declaration) => {
    const project = createProject({
      ...library,
      ...inFolder('test', { a: `${mocking('sea', 'unused')} ${declaration}` }),
    });
    const env = { LIVESEAM_UNUSED_MOCKS: 'error' };
    const { status, output } = await project.node(mochaArgs(project, ['--ui', name]), { env });
    expect([status, output]).toEqual([1, expect.stringMatching(/1 passing[^]*1 failing[^]*UNUSED_MOCK/)]);
  });

  test.concurrent('a set-up file may offer the tests a function that declares them', async () => {
    const code = `${mocking('sea', 'set-up')} globalThis.itSlow = (name) => it(name);`;
    const project = createProject({ ...files, ...inFolder('test', { _boot: code }) });
    expect(await seenBy(project, mochaArgs(project))).toEqual(keptApart());
  });

  test.concurrent('a file that only lists test files keeps them apart', async () => {
    const index = [setUp, ...paths.map((path) => `./${path}`)].map(load).join('\n');
    const project = createProject({ ...files, [`index.${extension}`]: index });
    expect(await seenBy(project, mochaArgs(project, [`index.${extension}`]))).toEqual(keptApart());
  });

  test.concurrent('a script can run Mocha', async () => {
    const project = createProject({
      ...files,
      'run.js': `
        import Mocha from 'mocha';
        import '${setUp}';
        const mocha = new Mocha({ timeout: 0 });
        for (const path of ${JSON.stringify(paths)}) mocha.addFile(path);
        await mocha.loadFilesAsync();
        mocha.run((failures) => (process.exitCode = failures));`,
    });
    expect(await seenBy(project, [...REGISTER, 'run.js'])).toEqual(keptApart());
  });
});

test.concurrent('with @babel/register, the runtime may start in any kind of file', async () => {
  const { library, paths, setUp, tests } = suiteIn('cjs');
  const project = createProject({
    ...library,
    ...tests(inLoop),
    'babel.config.json': { plugins: ['liveseam/babel'] },
    'register.cjs': "require('@babel/register')({ extensions: ['.cjs'], cache: false });",
  });
  const run = (...flags) =>
    seenBy(project, mochaArgs(project, ['-r', './register.cjs', ...flags, ...paths], []));
  expect(await run()).toEqual(keptApart('real'));
  expect(await run('--file', setUp)).toEqual(keptApart());
  expect(await run('--require', setUp)).toEqual(keptApart());
});

test.concurrent('a Mocha that cannot be asked is an error', async () => {
  const { library, paths, tests } = suiteIn('js');
  const project = createProject({
    ...library,
    ...tests(inLoop),
    'tools/node_modules/mocha/bin.mjs': 'await import(process.argv[2]);',
  });
  const { status, stderr } = await project.node([
    ...REGISTER,
    'tools/node_modules/mocha/bin.mjs',
    project.path(paths[0]),
  ]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/LIVESEAM_UNSUPPORTED.*version of Mocha/)]);
});
