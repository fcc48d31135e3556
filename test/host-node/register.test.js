// @also-on node-24 node-26 node-edges
const {
  REGISTER,
  STRIPS_TYPES,
  createProject,
  onEveryNode,
  withoutExperimentalNotices,
} = require('../support');
const { COMMONJS_PROGRAM, MOCKED_AND_SPIED, esmProgram, printed } = require('./support');

describe('configuration', () => {
  test.concurrent(
    onEveryNode('JavaScript needs no config and no other package, and prints no warning'),
    async () => {
      const project = createProject(esmProgram(), { bare: true });
      expect((await project.node([...REGISTER, 'main.js'])).output).toBe(`${MOCKED_AND_SPIED}\n`);
    },
  );

  const shout = `() => ({ visitor: { StringLiteral({ node }) {
    if (node.value === 'spy') Object.assign(node, { value: 'SPY', extra: undefined });
  } } })`;
  test.concurrent.each([
    ['lacks the plugin', `{ plugins: [${shout}] }`],
    ['has the plugin', `{ plugins: ['liveseam/babel', ${shout}] }`],
    ['has the plugin in its test env', `{ env: { test: { plugins: [${shout}, 'liveseam/babel'] } } }`],
  ])("uses the project's config when it %s", async (_, config) => {
    const project = createProject({ ...esmProgram(), 'babel.config.js': `export default ${config};` });
    expect(await printed(project, [...REGISTER, 'main.js'])).toBe('mock SPY');
  });

  test.concurrent('without it, mock() throws and shows the missing line', async () => {
    const { status, stderr } = await createProject(COMMONJS_PROGRAM).node([
      '--eval',
      "require('liveseam').mock('./db.cjs', () => ({}))",
    ]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/LIVESEAM_NOT_COMPILED[^]*--import liveseam\/register/);
  });
});

describe('TypeScript and JSX', () => {
  const typeScript = { 'babel.config.json': { presets: ['@babel/preset-typescript'] } };

  test.concurrent.each(['module', 'commonjs'])('TypeScript in a project of type %s', async (type) => {
    const presets = ['@babel/preset-typescript', ['@babel/preset-env', { targets: { node: '20' } }]];
    const files = { 'package.json': { type }, 'babel.config.json': { presets } };
    const project = createProject({ ...esmProgram('ts', ': string'), ...files });
    expect(await printed(project, [...REGISTER, 'main.ts'])).toBe(MOCKED_AND_SPIED);
  });

  test.concurrent("TypeScript's spellings of paths, and syntax that cannot be stripped", async () => {
    const project = createProject({
      ...typeScript,
      'db/index.ts': "export const query = (): string => 'real';",
      'repo.ts': "import { query } from './db'; export enum Mode { On } export const atLoad = query();",
      'main.ts': `
        import { mock } from 'liveseam';
        import { atLoad, Mode } from './repo.js';
        mock('./db/index.js', () => ({ query: () => 'mock' }));
        console.log(atLoad, Mode.On, /main\\.ts:5:/.test(new Error().stack!));`,
    });
    expect(await printed(project, [...REGISTER, 'main.ts'])).toBe('mock 0 true');
  });

  test.concurrent.each([
    ['main.ts', 'enum Mode { On }', '@babel/preset-typescript'],
    ['main.jsx', 'export default <p />;', '@babel/preset-react'],
  ])('%s without its preset names the package', async (file, source, preset) => {
    const { status, stderr } = await createProject({ [file]: source }, { bare: true }).node([
      ...REGISTER,
      file,
    ]);
    expect(status).toBe(1);
    expect(stderr).toContain(preset);
  });

  test.concurrent(
    onEveryNode('what Node cannot strip uses the installed preset, with no config'),
    async () => {
      const source = 'class Box { constructor(public side: number) {} } console.log(new Box(2).side);';
      const project = createProject({ 'main.ts': source, 'main.cts': source });
      for (const main of ['main.ts', 'main.cts'])
        expect(await printed(project, [...REGISTER, main])).toBe('2');
    },
  );

  test.concurrent(
    onEveryNode('types are stripped by Node where it can, and otherwise need the preset'),
    async () => {
      const project = createProject(esmProgram('ts', ': string'), { bare: true });
      const { output } = await project.node([...REGISTER, 'main.ts']);
      expect(output).toContain(STRIPS_TYPES ? MOCKED_AND_SPIED : '@babel/preset-typescript');
    },
  );
});

describe('ways to start it', () => {
  test.concurrent.each([
    ['twice', [...REGISTER, ...REGISTER], {}],
    ['in NODE_OPTIONS and as a flag', REGISTER, { NODE_OPTIONS: '--import liveseam/register' }],
    ['under two URLs', [...REGISTER, '--import', './node_modules/liveseam/dist/register.mjs?again'], {}],
    ['with --require', ['--require', 'liveseam/register'], {}],
    ['with --require and --import', ['--require', 'liveseam/register', ...REGISTER], {}],
  ])('%s', async (_, flags, env) => {
    const project = createProject({ ...esmProgram(), ...COMMONJS_PROGRAM });
    for (const main of ['main.js', 'main.cjs']) {
      const { output } = await project.node([...flags, main], { env });
      expect(withoutExperimentalNotices(output)).toBe(`${MOCKED_AND_SPIED}\n`);
    }
  });

  test.concurrent('a worker thread has mocks of its own', async () => {
    const project = createProject({
      ...esmProgram(),
      'start.js': `
        import { once } from 'node:events';
        import { Worker } from 'node:worker_threads';
        await once(new Worker(new URL('./main.js', import.meta.url)), 'exit');
        await import('./db.js').catch((error) => console.log(error.message));`,
    });
    const lines = (await printed(project, [...REGISTER, 'start.js'])).split('\n');
    expect(lines.sort()).toEqual([MOCKED_AND_SPIED, 'the real module ran']);
  });

  test.concurrent('a forked process inherits it', async () => {
    const start = "import { fork } from 'node:child_process'; fork('./main.js');";
    const project = createProject({ ...esmProgram(), 'start.js': start });
    expect(await printed(project, [...REGISTER, 'start.js'])).toBe(MOCKED_AND_SPIED);
  });
});

describe('built-ins that the loader itself needs, on a cold cache', () => {
  const fakes = `
    mock('node:fs', () => ({ readFileSync: () => 'fake text' }));
    mock('path', () => ({ join: () => 'fake path' }));`;

  test.concurrent.each([
    ['main.js', `import { mock } from 'liveseam'; import './user.js'; ${fakes} await import('./late.js');`],
    [
      'main.cjs',
      `const { mock } = require('liveseam'); require('./user.cjs'); ${fakes} require('./late.cjs');`,
    ],
  ])('are mocked for %s alone', async (main, source) => {
    const show = 'console.log(readFileSync(), join());';
    const esm = `import { readFileSync } from 'fs'; import { join } from 'node:path'; ${show}`;
    const commonJs = `const { readFileSync } = require('fs'); const { join } = require('node:path'); ${show}`;
    const project = createProject({
      [main]: source,
      'user.js': esm,
      'user.cjs': commonJs,
      'late.js': "import './deep/user.js';",
      'late.cjs': "require('./deep/user.cjs');",
      'deep/user.js': esm,
      'deep/user.cjs': commonJs,
      // Makes Babel load another package while the mocks are in place.
      'deep/.babelrc': { presets: ['@babel/preset-react'] },
    });
    const output = await printed(project, [...REGISTER, main], { env: { LIVESEAM_CACHE: 'off' } });
    expect(output).toBe('fake text fake path\nfake text fake path');
  });
});

test.concurrent("a fresh copy's later imports see today's mocks, however many came and went", async () => {
  const project = createProject({
    ...Object.fromEntries(
      ['own', 'gone', 'busy'].map((name) => [`${name}.js`, "export const word = 'real';"]),
    ),
    'both.js': `// liveseam-ignore
      import * as own from './own.js'; import * as gone from './gone.js';
      export const words = [own.word, gone.word];`,
    'lazy.js': "export const load = () => import('./both.js');",
    'main.js': `import { importWith, mock } from 'liveseam';
      const swap = (path) => mock(path, () => ({ word: 'swapped' }));
      const early = swap('./gone.js');
      const { load } = await importWith('./lazy.js', { './own.js': { word: 'own' } });
      early.restore();
      for (let n = 0; n < 5000; n++) swap('./busy.js').restore();
      console.log(...(await load()).words);`,
  });
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe('own real');
});

test.concurrent('a stack trace has the column of a call to an import', async () => {
  const project = createProject({
    'where.js': 'export const where = () => /main.js:(\\d+:\\d+)/.exec(new Error().stack)[1];',
    'main.js': "import { where } from './where.js';\nconsole.log(where(),   where());",
  });
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe('2:13 2:24');
});

test.concurrent("a compiled file's require keeps its properties, and meets mocks under new", async () => {
  const project = createProject({
    'db.cjs': "exports.query = () => 'real';",
    'main.cjs': `const { mock } = require('liveseam');
      mock('./db.cjs', () => ({ query: () => 'mock' }));
      console.log(new require('./db.cjs').query(), require.main === module, require.cache[require.resolve('./main.cjs')] === module);`,
  });
  expect(await printed(project, [...REGISTER, 'main.cjs'])).toBe('mock true true');
});

test.concurrent('a mocked createRequire gives what its mock returns', async () => {
  const project = createProject({
    'main.js': `import { createRequire } from 'node:module';
      import { mock } from 'liveseam';
      mock('node:module', () => ({ createRequire() {} }));
      const require = createRequire(import.meta.url);
      console.log(typeof require);`,
  });
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe('undefined');
});
