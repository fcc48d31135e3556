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
    "import test, { mock } from 'node:test';\nmock.module('os');\nmock.fn();\n",
    "import test, { mock } from 'node:test';\nimport { mock as mockModule } from 'liveseam';\nmockModule('os', () => ({}), { strict: false });\nmock.fn();\n",
  ],
  'name-freed.mjs': [
    "import test, { mock } from 'node:test';\nmock.module('os', { defaultExport: 1 });\n",
    "import test from 'node:test';\nimport { mock } from 'liveseam';\nmock('os', () => ({ default: 1 }), { strict: false });\n",
  ],
  'one-declaration.js': [
    "var a = require('a'),\n    proxyquire = require('proxyquire'),\n    b = require('b');\nproxyquire('./x', { fs: {} });\n",
    "var a = require('a'),\n    b = require('b');\nconst { requireWith } = require('liveseam');\nrequireWith('./x', { fs: {} }, { partial: true, deep: false });\n",
  ],
  'assigned-in-a-hook.js': [
    "let load;\nbefore(() => {\n  load = require('proxyquire');\n});\nit('a', () => load('./complete.mjs', {}));\n",
    "const { requireWith } = require('liveseam');\nbefore(() => {\n});\nit('a', () => requireWith('./complete.mjs', {}));\n",
  ],
  'types.ts': [
    "import proxyquire = require('proxyquire');\nimport type * as Db from './complete.mjs';\njest.mock<typeof Db>('./complete.mjs', () => ({ ...jest.requireActual<typeof Db>('./complete.mjs') }));\nproxyquire('./x', {});\n",
    "import { mock, requireWith } from 'liveseam';\nimport type * as Db from './complete.mjs';\nmock('./complete.mjs', (real) => ({ ...(real as typeof Db) }));\nrequireWith('./x', {});\n",
  ],
  'no-needless-option.mjs': [
    "jest.mock('./complete.mjs', () => ({ query() {}, close: 1 }));\n",
    "import { mock } from 'liveseam';\nmock('./complete.mjs', () => ({ query() {}, close: 1 }));\n",
  ],
  'named-factory.mjs': [
    "import { make } from './elsewhere.mjs';\nvi.mock('./complete.mjs', make);\n",
    "import { importActual, mock } from 'liveseam';\nimport { make } from './elsewhere.mjs';\nmock('./complete.mjs', () => make(() => importActual('./complete.mjs')), { check: false });\n",
  ],
  'cannot-be-hoisted.mjs': [
    "import { query } from './complete.mjs';\nvi.mock('./complete.mjs', () => ({ query }));\nvi.mock('os');\n",
    "import { mock } from 'liveseam';\nimport { query } from './complete.mjs';\nvi.mock('./complete.mjs', () => ({ query }));\nmock('os');\n",
  ],
  'cannot-await.mjs': ["test('a', () => { vi.doMock('./complete.mjs', async () => ({})); });\n"],
  'for-a-package.mjs': [
    "import esmock from 'esmock';\nawait esmock('./complete.mjs', {}, { 'node:os': {} });\n",
  ],
  'unseen-modules.js': [
    "const load = require('proxyquire').noCallThru();\nload('aliased/x', { './y': () => {} });\n",
    "const { requireWith } = require('liveseam');\nrequireWith('aliased/x', { './y': () => {} }, { deep: false, resolveFrom: 'target', virtual: true, strict: false });\n",
  ],
  'guarded-line.mjs': [
    "describe('a', () => {\n  const a = 1\n  vi.mock('os') // Why.\n  ;[a].map(String)\n})\n",
    "import { mock } from 'liveseam'\nmock('os')\ndescribe('a', () => {\n  const a = 1\n  // Why.\n  ;[a].map(String)\n})\n",
  ],
  'new-bracket.ts': [
    "jest.mock('os')\nconst a = 1\njest.requireMock<A>('os').type(a)\n",
    "import { mock } from 'liveseam'\nmock('os')\nconst a = 1\n;(require('os') as A).type(a)\n",
  ],
  'expects-an-error.ts': ["// @ts-expect-error\njest.mock<A>('os', () => ({}));\n"],
  'declares-a-global.ts': ["declare var DEV: boolean;\njest.mock('os');\n"],
  'variable-set-later.mjs': [
    "vi.mock('./reads.mjs');\nit('a', () => { vi.stubEnv('MODE', 'a'); return import('./reads.mjs'); });\n",
  ],
  'global-set-later.mjs': ["vi.mock('./reads.mjs');\nglobalThis.APP = {};\nawait import('./reads.mjs');\n"],
  'variable-read-later.mjs': [
    "vi.mock('./reads.mjs');\nit('a', () => { vi.stubEnv('LATER', 'a'); return import('./reads.mjs'); });\n",
    "import { mock } from 'liveseam';\nmock('./reads.mjs');\nit('a', () => { vi.stubEnv('LATER', 'a'); return import('./reads.mjs'); });\n",
  ],
  'variable-set-after-the-import.mjs': [
    "import './reads.mjs';\nvi.mock('./reads.mjs');\nvi.stubEnv('MODE', 'a');\n",
    "import { mock } from 'liveseam';\nimport './reads.mjs';\nmock('./reads.mjs');\nvi.stubEnv('MODE', 'a');\n",
  ],
  'property-set-later.js': [
    "const mockOs = {};\njest.mock('os', () => ({ ...mockOs }));\nit('a', () => { mockOs.EOL = 1; require('os'); });\n",
  ],
  'clock-set-first.js': [
    "jest.useFakeTimers();\njest.mock('os', () => ({ EOL: Date.now() }));\nrequire('os');\n",
  ],
  'reset-first.js': [
    "jest.mock('os', () => ({ type: jest.fn(() => 1) }));\nbeforeEach(() => jest.resetAllMocks());\nit('a', () => require('os'));\n",
  ],
  'factory-from-set-up.js': ["jest.mock('dns');\n"],
  'filled-in-stub.js': ["const fs = {};\nrequire('proxyquire')('./x', { fs });\nsinon.stub(fs, 'stat');\n"],
  'both-kinds-of-export.mjs': [
    "import { mock } from 'node:test';\nmock.module('os', { defaultExport: {}, namedExports: { EOL: 1 } });\n",
  ],
  'old-jest/async.mjs': ["jest.unstable_mockModule('os', async () => ({}));\n"],
  'old-jest/real.mjs': ["import * as os from 'os';\njest.unstable_mockModule('os', () => ({ ...os }));\n"],
  'import-meta.mjs': [
    "const { jest } = import.meta;\njest.unstable_mockModule('os');\nimport.meta.jest.mock('fs');\nimport.meta.url;\n",
    "import { mock } from 'liveseam';\nmock('os');\nmock('fs');\nimport.meta.url;\n",
  ],
  'name-in-a-snapshot.mjs': ["vi.mock('./complete.mjs');\n"],
  'passed-on.js': ["module.exports = require('proxyquire');\n"],
  'flow-and-jsx.js': [
    "// @flow\njest.mock('os', (): Object => ({ type: () => <b /> }), { virtual: true });\n",
    "// @flow\nconst { mock } = require('liveseam');\nmock('os', (): Object => ({ type: () => <b /> }), { virtual: true, strict: false });\n",
  ],
};

/** With a test, no file counts as another's set-up file. */
const asTestFile = (text) => `${text}\nit('a', () => {});`;

const project = createProject({
  'package.json': {},
  '__snapshots__/name-in-a-snapshot.mjs.snap': 'exports[`a 1`] = `[MockFunction query]`;',
  'reads.mjs': "import './settings.mjs';",
  'settings.mjs': 'export const all = [process.env.MODE, APP.name, () => process.env.LATER];',
  'set-up.js': "jest.mock('dns', () => ({}));",
  'old-jest/node_modules/jest/package.json': { version: '29.7.0' },
  'complete.mjs': 'export function query() {}\nexport const close = 0;',
  ...Object.fromEntries(Object.entries(CASES).map(([file, [before]]) => [file, asTestFile(before)])),
});

beforeAll(async () => expectSuccess(await liveseam(project, 'migrate')));

test.each(Object.entries(CASES))('%s', (file, [before, after = before]) => {
  expect(project.read(file)).toBe(asTestFile(after));
});

test('a second run changes nothing', async () => {
  expect((await liveseam(project, 'migrate', '--dry-run')).stdout).toMatch(/^Would convert 0 of \d+ calls/m);
});
