// Asks Jest, Vitest and node:test, without Liveseam, what the README's table says of them. test/cases has our column.
const {
  VM_MODULES,
  createProject,
  expectSuccess,
  jestArgs,
  nodeTestArgs,
  vitestArgs,
} = require('../../support');
const { readPage } = require('../markdown');

const MODULES = {
  'word.js': "export const word = () => 'real';",
  'own.js': "export function inner() { return 'real'; } export const outer = () => inner();",
  'word.cjs': "exports.word = () => 'real';",
  'requires.cjs': "exports.word = require('./word.cjs').word;",
};

const OWN = "import * as own from './own.js';";
const WORD = "import { word } from './word.js';";
const REQUIRED = "import required from './requires.cjs';";
const FAKE = "{ word: () => 'mock' }";

/** A test file that prints its name with what `expression` gives, or with the error's name. */
const probe = (name, top, expression) => ({
  [`${name}.test.js`]: `${top}
    test('probe', async () => {
      let result;
      try { result = ${expression}; } catch (error) { result = error.name; }
      process.stdout.write('saw ${name} ' + result + '\\n');
    });`,
});

const seenIn = (output) =>
  Object.fromEntries([...output.matchAll(/saw (\w+) (\w+)$/gm)].map(([, name, result]) => [name, result]));

function column(heading) {
  const section = readPage('README.md').split('\n## ')[1];
  const [headings, , ...rows] = section
    .match(/^\|.*/gm)
    .map((row) => row.split('|').map((cell) => cell.trim()));
  return rows.map((cells) => cells[headings.indexOf(heading)]);
}

const yesOrNo = (result) => ({ mock: 'Yes', real: 'No' })[result];

const spyWith = (runner) => `(${runner}.spyOn(own, 'inner').mockReturnValue('mock'), own.outer())`;

test.concurrent('jest.mock', async () => {
  const withVariable = (name) => `const ${name} = jest.fn(() => 'mock');
    jest.mock('./word.js', () => ({ word: () => ${name}() })); ${WORD}`;
  const hoisted = `import { jest } from '@jest/globals'; ${WORD} jest.mock('./word.js', () => (${FAKE}));`;
  const unstable = `import { jest } from '@jest/globals'; jest.unstable_mockModule('./word.js', () => (${FAKE}));`;
  const native = {
    'word.js': MODULES['word.js'],
    'package.json': { type: 'module' },
    ...probe('native', hoisted, 'word()'),
    ...probe('unstable', unstable, "(await import('./word.js')).word()"),
  };
  const project = createProject({
    ...MODULES,
    ...probe('hoisted', hoisted, 'word()'),
    ...probe('required', `${REQUIRED} jest.mock('./word.cjs', () => (${FAKE}));`, 'required.word()'),
    ...probe('prefixed', withVariable('mockWord'), 'word()'),
    ...probe('plain', withVariable('fake'), 'word()'),
    ...probe(
      'literal',
      `const text = 'mock'; jest.mock('./word.js', () => ({ word: () => text })); ${WORD}`,
      'word()',
    ),
    ...probe('own', OWN, spyWith('jest')),
    ...Object.fromEntries(Object.entries(native).map(([file, text]) => [`native/${file}`, text])),
    'package.json': {
      babel: { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] },
    },
  });
  const { output } = await project.node(jestArgs(project, [], VM_MODULES));
  const { required, own, ...others } = seenIn(output);
  expect(others).toEqual({ hoisted: 'mock', unstable: 'mock', prefixed: 'mock', literal: 'mock' });
  expect(output).toMatch(/FAIL native.native\.test\.js\s+.*\s+ReferenceError: require is not defined/);
  expect(output).toContain('Invalid variable access: fake');
  expect(column('`jest.mock`')).toEqual([
    'In CommonJS only',
    yesOrNo(required),
    'If named `mock…`',
    yesOrNo(own),
  ]);
});

test.concurrent('vi.mock', async () => {
  const withVariable = (value) =>
    `${WORD} const fake = ${value}; vi.mock('./word.js', () => ({ word: fake }));`;
  const project = createProject({
    ...MODULES,
    ...probe('hoisted', `${WORD} vi.mock('./word.js', () => (${FAKE}));`, 'word()'),
    ...probe('required', `${REQUIRED} vi.mock('./word.cjs', () => (${FAKE}));`, 'required.word()'),
    ...probe('wrapped', withVariable("vi.hoisted(() => () => 'mock')"), 'word()'),
    ...probe('plain', withVariable("() => 'mock'"), 'word()'),
    ...probe(
      'later',
      `${WORD} let text = 'mock'; vi.mock('./word.js', () => ({ word: () => text }));`,
      'word()',
    ),
    ...probe('own', OWN, spyWith('vi')),
  });
  const { output } = await project.node(vitestArgs(project, ['--globals', '--maxWorkers=1']));
  const { hoisted, required, own, ...others } = seenIn(output);
  expect(others).toEqual({ wrapped: 'mock', later: 'mock' });
  expect(output).toContain("Cannot access 'fake' before initialization");
  expect(column('`vi.mock`')).toEqual([yesOrNo(hoisted), yesOrNo(required), 'By `vi.hoisted`', yesOrNo(own)]);
});

test.concurrent('mock.module', async () => {
  const header = "import { mock, test } from 'node:test';";
  const mocking = (path) => `${header} const fake = ${FAKE}; mock.module('${path}', { namedExports: fake });`;
  const project = createProject({
    ...MODULES,
    ...probe('hoisted', `${mocking('./word.js')} ${WORD}`, 'word()'),
    ...probe('required', mocking('./word.cjs'), "(await import('./requires.cjs')).default.word()"),
    ...probe('plain', mocking('./word.js'), "(await import('./word.js')).word()"),
    ...probe('own', header + OWN, "(mock.method(own, 'inner', () => 'mock'), own.outer())"),
  });
  const { output } = expectSuccess(
    await project.node(nodeTestArgs([], ['--experimental-test-module-mocks'])),
  );
  const { hoisted, required, plain, own } = seenIn(output);
  expect(own).toBe('TypeError');
  expect(column('`mock.module`')).toEqual([...[hoisted, required, plain].map(yesOrNo), 'No']);
  expect((await project.node(['plain.test.js'])).output).toContain('mock.module is not a function');
});
