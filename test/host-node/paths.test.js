// Names and layouts of files.
// @also-on node-24
const { mkdirSync, renameSync, symlinkSync } = require('node:fs');
const { IS_WINDOWS, REGISTER, createProject, mochaArgs } = require('../support');
const { COMMONJS_PROGRAM, MOCKED_AND_SPIED, esmProgram, printed } = require('./support');

const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

const asTest = (source) => source.replace(/console\.log.*/, "it('runs', () => { $& });");

test.concurrent('a project whose path has spaces, quotes, #, % and non-ASCII letters', async () => {
  const files = { ...esmProgram(), ...COMMONJS_PROGRAM };
  const tests = { 'a.test.js': asTest(files['main.js']), 'b.test.cjs': asTest(files['main.cjs']) };
  // Windows allows no double quote in a name.
  const project = createProject(
    { ...files, ...tests },
    { name: `it's ${IS_WINDOWS ? 'a' : '"a"'} #1 100%41 $& é` },
  );
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe(MOCKED_AND_SPIED);
  expect(await printed(project, [...REGISTER, 'main.cjs'])).toBe(MOCKED_AND_SPIED);
  const output = await printed(project, mochaArgs(project, Object.keys(tests)));
  expect(output.match(/mock spy/g)).toHaveLength(2);
});

test.concurrent('a module whose own path has the word liveseam in it', async () => {
  const project = createProject({
    'liveseam-notes.cjs': "exports.note = 'real';",
    'user.cjs': "// liveseam-ignore\nmodule.exports = require('./liveseam-notes.cjs').note;",
    'main.cjs': `
      const { mock } = require('liveseam');
      mock('./liveseam-notes.cjs', () => ({ note: 'mock' }));
      console.log(require('./user.cjs'));`,
  });
  expect(await printed(project, [...REGISTER, 'main.cjs'])).toBe('mock');
});

test.concurrent('a query string gives another instance, which sees mocks and loads once', async () => {
  const project = createProject({
    'db.js': "export const query = () => 'real';",
    'repo.js': `
      import { query } from './db.js?unused';
      globalThis.loads = (globalThis.loads ?? 0) + 1;
      export const atLoad = query();
      export const name = () => 'real';
      export const greet = () => name();`,
    'main.js': `
      import { mock, spyOn } from 'liveseam';
      import * as first from './repo.js?first';
      import * as second from './repo.js?second#part';
      mock('./db.js', () => ({ query: () => 'mock' }));
      spyOn(first, 'name').mockReturnValue('spy');
      const show = () => console.log(first.atLoad, second.atLoad, first.greet(), second.greet(), loads);
      if (globalThis.it) it('runs', show);
      else show();`,
  });
  const expected = 'mock mock spy real 2';
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe(expected);
  expect(await printed(project, mochaArgs(project, ['main.js']))).toContain(expected);
});

const LIBRARY = {
  ...esmProgram(),
  'package.json': { name: 'library', type: 'module', exports: { '.': './repo.js', './db': './db.js' } },
};
const USES_LIBRARY = esmProgram()['main.js'].replace('./repo.js', 'library').replace('./db.js', 'library/db');

test.concurrent('a symlinked workspace package is compiled like the rest of the project', async () => {
  const project = createProject({
    ...inFolder('packages/library', LIBRARY),
    'main.js': USES_LIBRARY,
    'a.test.js': asTest(USES_LIBRARY),
  });
  symlinkSync(project.path('packages/library'), project.path('node_modules/library'), 'junction');
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe(MOCKED_AND_SPIED);
  expect(await printed(project, mochaArgs(project, ['a.test.js']))).toContain(MOCKED_AND_SPIED);
});

test.concurrent("pnpm's layout, for Liveseam and for an included package", async () => {
  const store = (name) => `node_modules/.pnpm/${name}@1.0.0/node_modules`;
  const project = createProject(
    {
      ...inFolder(`${store('library')}/library`, LIBRARY),
      'babel.config.json': { plugins: [['liveseam/babel', { include: ['library'] }]] },
      'main.js': USES_LIBRARY,
    },
    { bare: true },
  );
  mkdirSync(project.path(store('liveseam')), { recursive: true });
  for (const name of ['liveseam', ...Object.keys(require('../../package.json').dependencies)])
    renameSync(project.path('node_modules', name), project.path(store('liveseam'), name));
  for (const name of ['liveseam', 'library'])
    symlinkSync(project.path(store(name), name), project.path('node_modules', name), 'junction');
  expect(await printed(project, [...REGISTER, 'main.js'])).toBe(MOCKED_AND_SPIED);
});
