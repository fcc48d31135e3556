// How the text of a file comes out. migrate-suites.test.js runs converted files.
const { createProject, expectSuccess } = require('../support');
const { liveseam } = require('./command');

/** By file: before, and after. With no second text, the file must not change. */
const CASES = {
  'byte-order-mark-and-crlf.js': [
    '\uFEFF"use strict"\r\n\r\n// Why.\r\njest.mock("os") // Here.\r\n',
    '\uFEFF"use strict"\r\n\r\nconst { mock } = require("liveseam")\r\n// Why.\r\nmock("os") // Here.\r\n',
  ],
  'mark-before-the-call.js': [
    "\uFEFFjest.mock('os');",
    "\uFEFFconst { mock } = require('liveseam');\nmock('os');",
  ],
  'docblock.js': [
    "#!/usr/bin/env node\n/** @jest-environment jsdom */\njest.mock('os');\n",
    "#!/usr/bin/env node\n/** @jest-environment jsdom */\nconst { mock } = require('liveseam');\nmock('os');\n",
  ],
  'comments-in-the-call.js': [
    "jest /* a */ .mock(/* b */ 'os' /* c */);\n",
    "const { mock } = require('liveseam');\nmock /* a */ (/* b */ 'os' /* c */);\n",
  ],
  'only-looks-like-it.js': [
    "const jest = { mock() {} };\njest.mock('os'); // jest.mock('fs')\nconst proxyquire = require('./proxyquire');\nproxyquire('a', {});\n",
  ],
  'renamed.mjs': [
    "import {test, vi as v, expect} from 'vitest';\nimport {fn} from 'liveseam';\nv.mock('os');\n",
    "import {test, expect} from 'vitest';\nimport {fn, mock} from 'liveseam';\nmock('os');\n",
  ],
  'name-taken.mjs': [
    "import test, { mock } from 'node:test';\nmock.module('os', { namedExports: { EOL: 1 } });\nmock.fn();\n",
    "import { mock as mockModule } from 'liveseam';\nimport test, { mock } from 'node:test';\nmockModule('os', () => ({ EOL: 1 }));\nmock.fn();\n",
  ],
  'name-freed.mjs': [
    "import test, { mock } from 'node:test';\nmock.module('os', { defaultExport: 1 });\n",
    "import { mock } from 'liveseam';\nimport test from 'node:test';\nmock('os', () => ({ default: 1 }));\n",
  ],
  'name-in-an-inner-scope.js': [
    "const real = 1;\njest.mock('os', () => ({ ...jest.requireActual('os') }));\n[].map((mock) => mock);\n",
    "const { mock: mockModule } = require('liveseam');\nconst real = 1;\nmockModule('os', (realModule) => ({ ...realModule }));\n[].map((mock) => mock);\n",
  ],
  'one-declaration.js': [
    "var a = require('a'),\n    proxyquire = require('proxyquire'),\n    b = require('b');\nproxyquire('./old.cjs', { fs: {} });\n",
    "const { requireWith } = require('liveseam');\nvar a = require('a'),\n    b = require('b');\nrequireWith('./old.cjs', { fs: {} }, { verbatim: true, partial: true, deep: false });\n",
  ],
  'assigned-in-a-hook.js': [
    "let load;\nbefore(() => {\n  // Why.\n  load = require('proxyquire');\n});\nit('a', () => load('./old.cjs', {}));\n",
    "const { requireWith } = require('liveseam');\n// Why.\nit('a', () => requireWith('./old.cjs', {}));\n",
  ],
  'absent-module.js': [
    "const load = require('proxyquire').noCallThru();\nload('./old.cjs', { './absent': {} });\n",
    "const { requireWith } = require('liveseam');\nrequireWith('./old.cjs', { './absent': {} }, { verbatim: true, deep: false, resolveFrom: 'target', virtual: true });\n",
  ],
  'types.ts': [
    "import proxyquire = require('proxyquire');\nimport type * as Db from './db.mjs';\njest.mock<typeof Db>('./db.mjs', () => ({ ...jest.requireActual<typeof Db>('./db.mjs') }));\nproxyquire('./old.cjs', {});\n",
    "import { mock, requireWith } from 'liveseam';\nimport type * as Db from './db.mjs';\nmock('./db.mjs', (real: typeof Db) => ({ ...real }));\nrequireWith('./old.cjs', {});\n",
  ],
  'variable-for-the-real-module.mjs': [
    "import './calls.mjs';\nvi.mock('./db.mjs', async (load) => {\n  const actual = await load();\n\n  return { ...actual };\n});\n",
    "import { mock } from 'liveseam';\nimport './calls.mjs';\nmock('./db.mjs', (actual) => {\n  return { ...actual };\n});\n",
  ],
  'export-that-is-only-called.mjs': [
    "import './calls.mjs';\njest.mock('./db.mjs', () => ({}));\n",
    "import { mock } from 'liveseam';\nimport './calls.mjs';\nmock('./db.mjs', () => ({}));\n",
  ],
  'export-that-is-read.mjs': [
    "import './reads.mjs';\njest.mock('./db.mjs', () => ({ query() {} }));\n",
    "import { mock } from 'liveseam';\nimport './reads.mjs';\nmock('./db.mjs', () => ({ query() {} }), { strict: false });\n",
  ],
  'name-that-an-automock-lacks.mjs': [
    "import { GONE } from './db.mjs';\njest.mock('./db.mjs');\nconsole.log(GONE);\n",
    "import { mock } from 'liveseam';\nimport { GONE } from './db.mjs';\nmock('./db.mjs', { strict: false });\nconsole.log(GONE);\n",
  ],
  'key-that-is-no-export.mjs': [
    "vi.mock('./db.mjs', () => ({ calls: [] }));\n",
    "import { mock } from 'liveseam';\nmock('./db.mjs', () => ({ calls: [] }), { check: false });\n",
  ],
  'through-an-alias.ts': [
    "import '~/calls.mjs';\nvi.mock('~/db.mjs', () => ({ LIMIT: Date.now() }));\n",
    "import { mock } from 'liveseam';\nimport '~/calls.mjs';\nmock('~/db.mjs', () => ({ LIMIT: Date.now() }));\n",
  ],
  'hoisted-value.mjs': [
    "import './calls.mjs';\nconst { all } = vi.hoisted(() => ({ all: {} }));\nvi.mock('./db.mjs', () => ({ query: all.query }));\n",
    "import { mock } from 'liveseam';\nimport './calls.mjs';\nconst { all } = vi.hoisted(() => ({ all: {} }));\nmock('./db.mjs', () => ({ query: all.query }));\n",
  ],
  'beside-one-that-stays.js': [
    "jest.mock('os');\nit('b', () => jest.doMock('fs'));\n",
    "const { mock } = require('liveseam');\nmock('os');\nit('b', () => jest.doMock('fs'));\n",
  ],
  'import-meta.mjs': [
    "const { jest } = import.meta;\njest.unstable_mockModule('os', () => ({}));\nimport.meta.url;\n",
    "import { mock } from 'liveseam';\nmock('os', () => ({}));\nimport.meta.url;\n",
  ],
  'flow-and-jsx.js': [
    "// @flow\njest.mock('os', (): Object => ({ type: () => <b /> }), { virtual: true });\n",
    "// @flow\nconst { mock } = require('liveseam');\nmock('os', (): Object => ({ type: () => <b /> }), { virtual: true });\n",
  ],
};

/** With a test, no file counts as a helper or a set-up file. */
const asTestFile = (text) => `${text}\nit('a', () => {});`;

const project = createProject({
  'package.json': {},
  'tsconfig.json': '{ /* A comment. */ "compilerOptions": { "paths": { "~/*": ["./*"] } } }',
  'db.mjs': 'export function query() {}\nexport const LIMIT = 0;',
  'calls.mjs': "import { query } from './db.mjs';\nexport const load = () => query();",
  'reads.mjs': "import { LIMIT } from './db.mjs';\nexport const limit = LIMIT;",
  'old.cjs': '',
  ...Object.fromEntries(Object.entries(CASES).map(([file, [before]]) => [file, asTestFile(before)])),
});

beforeAll(async () => expectSuccess(await liveseam(project, 'migrate')));

test.each(Object.entries(CASES))('%s', (file, [before, after = before]) => {
  expect(project.read(file)).toBe(asTestFile(after));
});

test('a second run changes nothing', async () => {
  expect((await liveseam(project, 'migrate', '--dry-run')).stdout).toMatch(/^Would convert 0 of \d+ calls?/m);
});
