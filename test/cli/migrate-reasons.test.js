// The calls that stay, each with its reason. Every case is a package of its own, with the modules in `COMMON`.
const { createProject, expectSuccess } = require('../support');
const { liveseam } = require('./command');

const COMMON = {
  'package.json': {},
  'db.js': 'export const query = () => {};',
  'repo.js': "import { query } from './db.js';\nexport const load = () => query();",
  'old.cjs': 'let count = 0;\nfunction shown() {}\nmodule.exports = { shown };',
};

const AUTOMOCK = "jest.mock('./db.js');";
const RESET = 'beforeEach(() => jest.resetModules());';
const RESETS = 'may reset the module registry';
const SOONER = 'may depend on what';
const PROXYQUIRE = "const proxyquire = require('proxyquire');";
const ESMOCK = "import esmock from 'esmock';";
const REWIRE = "const copy = require('rewire')('./old.cjs');";

/** By name: the test file, a part of the reason, and more files. */
const CASES = {
  'in a block': [`describe('a', () => { ${AUTOMOCK} });`, 'inside a block'],
  'in a function': ["function load() { vi.mock('./db.js'); }", 'inside a block'],
  'with a rival': [`${AUTOMOCK} it('a', () => jest.doMock(name));`, 'a jest.doMock in this file'],
  'a reset in the file': [`${AUTOMOCK} const { isolateModules } = jest;`, RESETS],
  'a reset in a helper': [`import './help.js'; ${AUTOMOCK}`, `help.js ${RESETS}`, { 'help.js': RESET }],
  'a reset in what a set-up file imports': [
    AUTOMOCK,
    `help.js ${RESETS}`,
    {
      'jest.config.js': "module.exports = { setupFilesAfterEnv: [join(__dirname, 'test', 'set-up')] };",
      'test/set-up.js': "require('../help.js');",
      'help.js': RESET,
    },
  ],
  'a reset in one branch of a preset': [
    AUTOMOCK,
    'the setting resetModules',
    { 'package.json': { jest: { preset: './base' } }, 'base/jest-preset.js': 'exports.resetModules = !CI;' },
  ],
  'a reset by a flag': [AUTOMOCK, RESETS, { 'package.json': { scripts: { test: 'jest --reset-modules' } } }],
  'a set-up file out of sight': [
    AUTOMOCK,
    'cannot be found',
    { 'jest.config.js': 'exports.setupFiles = find();' },
  ],
  'a set-up file that loads the module': [
    AUTOMOCK,
    'repo.js gets the real module',
    { 'jest.config.json': { setupFiles: ['<rootDir>/repo.js'] } },
  ],
  'a helper that mocks it too': [
    `import './help.js'; ${AUTOMOCK}`,
    'help.js may mock',
    { 'help.js': AUTOMOCK },
  ],
  'a test that another imports': [AUTOMOCK, 'a helper', { 'b.test.js': "import './a.test';" }],
  'every module mocked': [AUTOMOCK, 'every module', { 'jest.config.json': { automock: true } }],
  'a late assignment': [
    "let mockMode; jest.mock('./db.js', () => ({ mode: mockMode }));\nmockMode = 1; require('./repo.js');",
    'not seen to load',
  ],
  'an import with an effect': [
    "import { a } from './env.js'; import './repo.js'; vi.mock('./db.js');",
    `${SOONER} an import with an effect/env.js`,
    { 'env.js': "process.env.A = '1'; export const a = 1;", 'db.js': 'export const query = process.env.A;' },
  ],
  'a statement that would move': [
    "process.env.A = '1'; jest.mock('./db.js', () => ({ query: () => process.env.A }));",
    'would move up',
  ],
  'a reset of mock functions before a late load': [
    "jest.mock('./db.js', () => ({ query: jest.fn(() => 1) })); it('a', () => require('./db.js'));",
    'not seen to load',
    { 'jest.config.json': { resetMocks: true } },
  ],
  'a call of a mock as the real module loads': [
    `${AUTOMOCK} jest.mock('./log.js', () => ({ log: jest.fn() }));`,
    'Jest hides what',
    {
      'db.js': "import { log } from './log.js'; export const started = log();",
      'log.js': 'export function log() {}',
    },
  ],
  'a mock that the real module of an automock calls': [
    `jest.mock('./db.js', () => ({ query: jest.fn() }));\njest.mock('./starts.js');`,
    'Jest hides what',
    { 'starts.js': "import { load } from './repo.js'; export const first = load();" },
  ],
  'a module that an automock would load too early': [
    `${AUTOMOCK} it('a', () => require('./env.js'));`,
    'Jest hides what',
    { 'db.js': "import './env.js';", 'env.js': 'export const mode = process.env.MODE;' },
  ],
  'a call before the first test under Vitest 5': [
    "import './repo.js'; vi.mock('./db.js'); beforeAll(start);",
    'Vitest 5 clears',
    { 'node_modules/vitest/package.json': { version: '5.0.0' } },
  ],
  'a cycle below the real module': [
    "import './db.js'; vi.mock('./db.js', async (load) => ({ ...(await load()) }));",
    'a cycle',
    { 'db.js': "import './repo.js'; export const query = 1;" },
  ],
  'a Jest that hoists nothing': [
    `require('./repo.js'); ${AUTOMOCK}`,
    'loads before it',
    { 'jest.config.json': { transform: {} } },
  ],
  'a lone default key': ["jest.mock('./db.js', () => ({ default: 1 }));", 'add __esModule'],
  'a folder that Vitest ignores': [
    "import 'dns'; vi.mock('dns');",
    'whether to take',
    { 'src/__mocks__/dns.js': '' },
  ],
  'a manual mock with another extension': [AUTOMOCK, 'whether to take', { '__mocks__/db.ts': '' }],
  'an import() above the module': [
    "import './lazy.js'; vi.mock('./db.js', () => ({}));",
    'would take longer',
    { 'lazy.js': "export const later = () => import('./repo.js');" },
  ],
  'a require under Vitest': ["vi.mock('os'); require('os');", 'a require() loads'],
  'a require under another name': [
    "const load = createRequire(import.meta.url); vi.mock('os'); load('os');",
    'a require() loads',
  ],
  'a package under Vitest': [
    "import 'outer'; vi.mock('os');",
    'the package "outer"',
    {
      'node_modules/outer/package.json': { dependencies: { inner: '1' } },
      'node_modules/inner/package.json': {},
      'node_modules/inner/lib/a.js': "require('node:os');",
    },
  ],
  'a name in a snapshot': [
    "vi.mock('os');",
    'how an automock prints',
    { '__snapshots__/a.test.js.snap': 'exports[`a 1`] = `[MockFunction type]`;' },
  ],
  'a load above a mock that is not hoisted': [
    "import './repo.js'; jest.unstable_mockModule('./db.js', () => ({}));",
    '"./repo.js" loads before it',
  ],
  'an async factory under Jest 29': [
    "jest.unstable_mockModule('./db.js', async () => ({}));",
    'Jest 30',
    { 'node_modules/jest/package.json': { version: '29.7.0' } },
  ],
  'an error that TypeScript must find': [`// @ts-expect-error\n${AUTOMOCK}`, '@ts-expect-error'],
  'a package that cannot have Liveseam': [
    AUTOMOCK,
    'a Jest config of its own',
    { 'package.json': { scripts: { test: 'react-scripts test' } } },
  ],
  'a test that is not included': [
    AUTOMOCK,
    'does not compile this file',
    { 'package.json': { liveseam: { include: ['src/**'] } } },
  ],
  'a flag of proxyquire': [
    `${PROXYQUIRE} proxyquire('./old.cjs', { os: { '@global': true } });`,
    '"@global"',
  ],
  'a built-in under its other name': [
    `${PROXYQUIRE} proxyquire('./old.cjs', { os: {} });`,
    'misses a built-in',
    { 'old.cjs': "require('node:os');" },
  ],
  'an emptied cache': [
    `${PROXYQUIRE} proxyquire.noPreserveCache().load('./old.cjs', {});`,
    'noPreserveCache()',
  ],
  'a mock that changes after esmock': [
    `${ESMOCK} const db = {}; await esmock('./repo.js', { './db.js': db }); db.query = 1;`,
    'may change after the load',
  ],
  'an export that rewire sets': [`${REWIRE} copy.__set__('shown', 1);`, '"shown" is exported'],
  'a set that outlasts its block': [
    `${REWIRE} describe('a', () => before(() => copy.__set__('count', 1)));`,
    'may end with its block',
  ],
  'a set during a callback': [`${REWIRE} copy.__with__({ count: 1 })(run);`, 'every async flow'],
};

const filesOf = ([name, [test, , more]]) =>
  Object.entries({ ...COMMON, 'a.test.js': test, ...more }).map(([file, text]) => [`${name}/${file}`, text]);

const project = createProject(Object.fromEntries(Object.entries(CASES).flatMap(filesOf)));
let report;

beforeAll(async () => {
  report = expectSuccess(await liveseam(project, 'migrate')).stdout.split('\n');
});

test.each(Object.entries(CASES))('%s', (name, [, reason]) => {
  expect(report.find((line) => line.startsWith(`  ${name}/a.test.js:`))).toContain(reason);
});
