// Jest has one mock for each file, so two modules that it takes for one cannot both be mocked.
const { VM_MODULES, createProject, expectSuccess, jestArgs } = require('../../support');

const SUITE = `
  import { importWith, mock, restoreAll, unmock } from 'liveseam';
  const named = (name) => () => ({ name });
  afterEach(restoreAll);

  test('two paths of one stub', async () => {
    await mock('./up.svg', named('up'));
    const clash = /UNSUPPORTED.*x.test.js.*"\\S*down.svg".*"\\S*up.svg".*stub.js.*moduleNameMapper/;
    expect(() => mock('./down.svg', named('down'))).toThrow(clash);
    expect(() => unmock('./down.svg')).toThrow(clash);
    expect(() => mock('icons/down.svg', named('down'))).toThrow(clash);
    expect((await import('./up.svg')).name).toBe('up');
  });

  test('two queries', async () => {
    await mock('./up.svg?raw', named('raw'));
    expect(() => mock('./up.svg?url', named('url'))).toThrow(/UNSUPPORTED.*ignore queries/);
  });

  test('the mocks of a fresh copy', () =>
    expect(importWith('./src/db.js', { './up.svg': {}, './down.svg': {} })).rejects.toThrow('moduleNameMapper'));

  test('one after the other', async () => {
    (await mock('./up.svg', named('up'))).restore();
    await mock('./down.svg', named('down'));
    expect((await import('./down.svg')).name).toBe('down');
  });

  test('spellings of one module', async () => {
    await mock('./src/db.js', named('first'));
    await mock('@/db.js', named('second'));
    await mock('database', named('third'));
    expect((await import('./src/db.js')).name).toBe('third');
  });`;

test.concurrent.each([
  ['CommonJS', 'commonjs', []],
  ['native ESM', 'module', VM_MODULES],
])('in %s', async (_, type, flags) => {
  const moduleNameMapper = {
    '\\.svg(\\?.*)?$': '<rootDir>/stub.js',
    '^@/(.*)': '<rootDir>/src/$1',
    '^database$': '<rootDir>/src/db.js',
  };
  const project = createProject({
    'package.json': { type, jest: { moduleNameMapper } },
    'babel.config.json': {
      presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
      plugins: ['liveseam/babel'],
    },
    'stub.js': "export const name = 'stub';",
    'src/db.js': "export const name = 'db';",
    'x.test.js': SUITE,
  });
  const { output } = expectSuccess(await project.node(jestArgs(project, [], flags)));
  expect(output).toMatch(/Tests: +5 passed, 5 total/);
});
