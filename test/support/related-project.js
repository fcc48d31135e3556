// A project in which each test file reaches files of its own in one way, and no import leads to them.

/** By the test file's name: its code, and the files that must select it. */
const WAYS = {
  'import-with': [
    `import { importWith } from 'liveseam';\nimportWith('./src/with.js');`,
    'src/with.js',
    'src/below.js',
  ],
  'require-with': [
    `const api = require('liveseam');\napi.requireWith('./src/with.cjs');`,
    'src/with.cjs',
    'src/below.cjs',
  ],
  renamed: [
    `import { importActual as real } from 'liveseam';\nreal(import('./src/typed.ts'));`,
    'src/typed.ts',
  ],
  namespace: [`import * as api from 'liveseam';\napi.requireActual('@/aliased.js');`, 'src/aliased.js'],
  variable: [
    `import { importWith } from 'liveseam';\nfor (const path of ['./src/listed.js']) importWith(path);`,
    'src/listed.js',
  ],
  substitute: [
    `import { mock } from 'liveseam';\nmock('./src/mail.js', './src/fake-mail.js');`,
    'src/fake-mail.js',
  ],
  automock: [`import { mock } from 'liveseam';\nmock('./src/spied.js', { spy: true });`, 'src/spied.js'],
  beside: [`import { mock } from 'liveseam';\nmock('db');`, 'src/__mocks__/db.js'],
  root: [
    `import { mock } from 'liveseam';\nmock('payer');\nmock('node:fs');`,
    '__mocks__/payer.js',
    '__mocks__/fs.js',
  ],
  'vi-mock': [
    `import { importWith } from 'liveseam';\nvi.mock('./src/hidden.js', () => ({}));\nimportWith('./src/hidden.js');`,
    'src/hidden.js',
  ],
  helper: [`import './helpers/load.js';`, 'src/for-helper.js'],
};

const FILES = {
  ...Object.fromEntries(
    Object.entries(WAYS).flatMap(([name, [code, ...reached]]) => [
      [`${name}.test.ts`, `${code}\ntest('a', () => {});`],
      ...reached.map((file) => [file, 'export const value = 1;']),
    ]),
  ),
  'src/with.js': `export * from './below.js';`,
  'src/with.cjs': `module.exports = require('./below.cjs');`,
  'src/below.cjs': `exports.value = 1;`,
  'src/mail.js': 'export const value = 1;',
  'src/db.js': 'export const value = 1;',
  'helpers/load.js': `import { importWith } from 'liveseam';\nexport const load = () => importWith('../src/for-helper.js');`,
  'node_modules/payer/index.js': 'exports.value = 1;',
  'set-up.js': `import { mock } from 'liveseam';\nmock('./src/clock.js', './src/fake-clock.js');`,
  'src/clock.js': 'export const value = 1;',
  'src/fake-clock.js': 'export const value = 1;',
  'src/unused.js': 'export const value = 1;',
  'broken.js': 'this is no JavaScript',
  'fixture.test.ts': `import 'liveseam';\ntest('a', () => ['./broken.js']);`,
};

const ALL_TESTS = [...Object.keys(WAYS), 'fixture'];

/** By a changed file: the names of the test files that it selects. */
const SELECTIONS = {
  ...Object.fromEntries(
    Object.entries(WAYS).flatMap(([name, [, ...reached]]) => reached.map((file) => [file, [name]])),
  ),
  'src/unused.js': [],
};

module.exports = { ALL_TESTS, FILES, SELECTIONS };
