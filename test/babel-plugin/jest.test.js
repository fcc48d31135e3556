// What Jest itself does with a file's positions and with its own hoisting.
const { stripVTControlCharacters } = require('node:util');
const { VM_MODULES, createProject, jestArgs } = require('../support');

const FILES = {
  'fakes.js': 'export const mockClock = { now: () => 1 };',
  'clock.js': 'export const now = () => Date.now();',
  'zone.js': "export const zone = () => 'real';",
  'beside.test.js': `import { mock } from 'liveseam';
import { mockClock } from './fakes.js';
import { now } from './clock.js';
import { zone } from './zone.js';
jest.mock('./clock.js', () => mockClock);
mock('./zone.js', () => ({ zone: () => 'fake' }));
test('both apply', () => expect([now(), zone()]).toEqual([1, 'fake']));
`,
  'snapshot.test.js': `import { mock, fn } from 'liveseam';
import { zone } from './zone.js';
test('writes', () => {
  expect(zone()).toMatchInlineSnapshot();
  expect(zone.mock.calls.length).toMatchInlineSnapshot();
});
const word = 'fake';
mock('./zone.js', () => ({ zone: fn(() => word) }));
`,
  'frame.test.js': `import { mock } from 'liveseam';
import { zone } from './zone.js';
test('fails in lifted code', () => zone());
const fail = () => {
  throw new Error('lifted');
};
mock('./zone.js', () => ({ zone: fail }));
test('fails in a test', () => {
  expect(zone).toBe(1);
});
`,
};

describe.each([
  ['CommonJS', 'commonjs', []],
  ['native ESM', 'module', VM_MODULES],
])('under Jest in %s', (_, type, flags) => {
  let project, results;

  beforeAll(async () => {
    project = createProject({
      ...FILES,
      'package.json': { type, jest: { prettierPath: null } },
      'babel.config.json': {
        plugins: [
          'liveseam/babel',
          ...(type === 'module' ? [] : ['@babel/plugin-transform-modules-commonjs']),
        ],
      },
    });
    const { stdout } = await project.node(jestArgs(project, ['--json', '--ci=false'], flags));
    results = (name) => JSON.parse(stdout).testResults.find((each) => each.name.endsWith(name));
  });

  test('mock() lives beside jest.mock', () => {
    expect(results('beside.test.js')).toMatchObject({ status: 'passed', message: '' });
  });

  test('inline snapshots are written in their place', () => {
    const expected = FILES['snapshot.test.js']
      .replace('Snapshot()', 'Snapshot(`"fake"`)')
      .replace('Snapshot()', 'Snapshot(`1`)');
    expect(project.read('snapshot.test.js')).toBe(expected);
  });

  test("code frames show the user's lines", () => {
    // Babel colours its frames wherever CI is set.
    const message = stripVTControlCharacters(results('frame.test.js').message);
    expect(message).toMatch(/> +5 \| {3}throw new Error\('lifted'\);\n +\| {9}\^/);
    expect(message).toMatch(/> +9 \| {3}expect\(zone\)\.toBe\(1\);\n +\| {16}\^/);
  });
});
