// Jest's search for related tests finds those that reach a file through the API.
const { VM_MODULES, createProject, expectSuccess, fromMatrix, jestArgs, oldJest } = require('../../support');
const { passingJest, wrapping } = require('../support');
const { ALL_TESTS, FILES, SELECTIONS } = require('../../support/related-project');

/** Prints the test files that Jest selects for each of the files that it is given. */
const SELECT = `const { basename } = require('node:path');
const { log } = console;
const selections = {};
(async () => {
  for (const file of process.argv.slice(2)) {
    console.log = (list) => (selections[file] = JSON.parse(list).map((path) => basename(path, '.test.ts')).sort());
    const flags = { _: [file], findRelatedTests: true, listTests: true, json: true, runInBand: true };
    await require('jest').runCLI({ ...flags, cacheDirectory: __dirname + '/node_modules/.cache' }, [__dirname]);
  }
  log(JSON.stringify(selections));
})();`;

const CONFIG = `{
  preset: './preset/jest-preset.js',
  moduleFileExtensions: ['js', 'cjs', 'ts', 'txt'],
  moduleNameMapper: { '^@/(.*)': '<rootDir>/src/$1', '^db$': '<rootDir>/src/db.js' },
  setupFilesAfterEnv: ['<rootDir>/set-up.js'],
}`;

const ONLY_JEST = {
  'preset/jest-preset.js': `module.exports = { dependencyExtractor: '<rootDir>/extractor.js' };`,
  'extractor.js': `exports.extract = (code, file, extract) =>
    new Set([...extract(code), ...(file.endsWith('fixture.test.ts') ? ['./words.txt'] : [])]);`,
  'words.txt': '',
  'helpers/index.js': `export * from './api.js';`,
  'helpers/api.js': `import './index.js';\nexport * from 'liveseam';`,
  'passed-on.test.ts': `import { requireWith } from './helpers';\nrequireWith('./src/passed-on.js');`,
  'src/passed-on.js': '',
};

test.each([
  [27, () => oldJest(27)],
  [29, () => fromMatrix(['jest'], 'jest-29')],
  [30, () => ({})],
])("Jest %d selects them and no others, beside the user's dependencyExtractor", async (_, links) => {
  const files = { ...FILES, ...ONLY_JEST, 'package.json': {}, 'select.js': SELECT };
  const project = createProject({ ...files, 'jest.config.js': wrapping(CONFIG) }, { links: links() });
  const wanted = {
    ...SELECTIONS,
    'src/fake-clock.js': [...ALL_TESTS, 'passed-on'].sort(),
    'src/passed-on.js': ['passed-on'],
    'words.txt': ['fixture'],
  };
  const { stdout } = expectSuccess(await project.node(['select.js', ...Object.keys(wanted)]));
  expect(JSON.parse(stdout)).toEqual(wanted);
});

test('with the Babel plugin alone there is one warning, whose line mends the search and ends it', async () => {
  const loading = `const { requireWith } = require('liveseam');\ntest('a', () => void requireWith('./repo.js'));`;
  const project = createProject({
    'package.json': {},
    'babel.config.json': { plugins: ['liveseam/babel'] },
    'repo.js': 'exports.value = 1;',
    'a.test.js': loading,
    'b.test.js': loading,
    'package.test.js': `const { requireActual } = require('liveseam');\ntest('a', () => void requireActual('fs'));`,
  });
  // A limit on memory makes Jest use workers, however few the files.
  const inWorkers = jestArgs(project, ['--maxWorkers=2', '--workerIdleMemoryLimit=2GB', '--no-cache']);
  const { output } = expectSuccess(await project.node(inWorkers));
  expect(output.match(/.*LIVESEAM_.*/g)).toEqual([
    expect.stringMatching(/HIDDEN_DEPENDENCY.*[ab]\.test\.js loads .*repo\.js/),
  ]);

  const [, commonJs, esModule] = /LIVESEAM_.*\n(.*)\n(.*)/.exec(output);
  for (const [name, line] of Object.entries({ 'one.cjs': commonJs, 'two.mjs': esModule })) {
    project.write({ [name]: `const config = {};\n${line}` });
    const related = await passingJest(project, [`--config=${name}`, '--findRelatedTests', 'repo.js']);
    expect(related).toMatch(/Tests: +2 passed/);
    expect(related).not.toContain('LIVESEAM_');
  }
});

test('a path that is put together at run time gets a warning, whose line mends the search and ends it', async () => {
  const loading = (path) =>
    `const { requireWith } = require('liveseam');\ntest('a', () => void requireWith(${path}));\n`;
  const project = createProject({
    'package.json': {},
    'jest.config.js': wrapping('{}'),
    'repo.js': 'exports.value = 1;',
    'computed.test.js': loading("'./re' + 'po.js'"),
    'written.test.js': loading("'./repo.js'"),
  });
  const output = await passingJest(project, []);
  expect(output.match(/LIVESEAM_.*/g)).toEqual([
    expect.stringMatching(/HIDDEN_DEPENDENCY.*computed\.test\.js loads/),
  ]);

  project.write({
    'computed.test.js': project.read('computed.test.js') + /LIVESEAM_.*\n(.*)/.exec(output)[1],
  });
  const related = await passingJest(project, ['--findRelatedTests', 'repo.js']);
  expect(related).toMatch(/Tests: +2 passed/);
  expect(related).not.toContain('LIVESEAM_');
});

test("a mock wins over a package's manual mock inside packages too, until it ends", async () => {
  const header = `const { mock, requireActual, unmock } = require('liveseam');
const paid = () => [require('payer').pay(), require('sdk').pay()];`;
  const project = createProject({
    'package.json': {},
    'jest.config.js': wrapping('{}'),
    '__mocks__/payer.js': `exports.pay = () => 'manual';`,
    'node_modules/payer/index.js': `exports.pay = () => 'real';`,
    'node_modules/sdk/index.js': `exports.pay = require('payer').pay;`,
    'mock.test.js': `${header}
test('a', () => {
  const handle = mock('payer', () => ({ pay: () => 'fake' }));
  expect(paid()).toEqual(['fake', 'fake']);
  handle.restore();
  expect([require('payer').pay(), requireActual('payer').pay()]).toEqual(['manual', 'real']);
  jest.resetModules();
  expect(paid()).toEqual(['manual', 'manual']);
});`,
    'unmock.test.js': `${header}\nunmock('payer');\ntest('a', () => expect(paid()).toEqual(['real', 'real']));`,
  });
  expect(await passingJest(project)).toMatch(/Tests: +2 passed/);
});

test('a query that Jest would lose is an error', async () => {
  const project = createProject({
    'jest.config.cjs': wrapping('{}'),
    'word.js': `export const word = 'real';`,
    'a.test.js': `import { importActual, importWith, mock } from 'liveseam';
test.each([importActual, importWith])('loading', (load) =>
  expect(load('./word.js?x')).rejects.toThrow(/UNSUPPORTED.*without its query/));
test('mocking', async () => {
  await mock('./word.js?x', () => ({ word: 'fake' }));
  expect((await import('./word.js?x')).word).toBe('fake');
  await expect(import('./word.js')).rejects.toThrow(/UNSUPPORTED.*for ".\\/word.js" too/);
});`,
  });
  expect(await passingJest(project, [], VM_MODULES)).toMatch(/Tests: +3 passed/);
});
