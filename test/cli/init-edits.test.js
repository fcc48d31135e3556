// The edit that `liveseam init` makes to each kind of config. No runner is started.
const { createProject, expectSuccess } = require('../support');
const { init, testedBy } = require('./init-support');

/** In `text`, ⟦this⟧ is what the command is to insert. */
const before = (text) => text.replace(/⟦[^]*?⟧/g, '');
const after = (text) => text.replace(/[⟦⟧]/g, '');

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, it]) => [key, map(it)]));
const asText = (content) => (typeof content === 'string' ? content : JSON.stringify(content, null, 2));

/** The command only reads these manifests, so the runners need not be installed. */
const MANIFESTS = Object.fromEntries(
  ['ava', 'tap', 'borp', 'tape', 'uvu', '@playwright/test'].map((name) => [
    `node_modules/${name}/package.json`,
    { version: '21.0.0' },
  ]),
);

const WRAP = "const { withLiveseam } = require('liveseam/jest');";
const NEW_JEST_CONFIG = `⟦${WRAP}\n\nmodule.exports = withLiveseam({});\n⟧`;
const PLUGIN = "import liveseam from 'liveseam/vite';";

const CASES = {
  'Jest: a type comment stays with its config': [
    'jest',
    {
      'jest.config.js': `'use strict';\n\n⟦${WRAP}\n\n⟧/** @type {import('jest').Config} */\nmodule.exports = ⟦withLiveseam(⟧{ preset: 'ts-jest' }⟦)⟧;\n`,
    },
  ],
  'Jest: a byte-order mark, CRLF, double quotes and no semicolons': [
    'jest',
    {
      'jest.config.ts':
        '\uFEFFimport type { Config } from "jest" // Types\r\n⟦import { withLiveseam } from "liveseam/jest"\r\n⟧\r\nexport default ⟦withLiveseam(⟧{} satisfies Config⟦)⟧\r\n',
    },
  ],
  'Jest: next/jest, in the file that --config names': [
    'jest --config="config/my jest.cjs"',
    {
      'config/my jest.cjs': `const nextJest = require('next/jest');\n⟦${WRAP}\n⟧\nmodule.exports = ⟦withLiveseam(⟧nextJest()({})⟦)⟧;\n`,
    },
  ],
  'Jest: a function, and a comment that only mentions Liveseam': [
    'jest',
    {
      'jest.config.mjs':
        "// Later: 'liveseam/jest'\n\n⟦import { withLiveseam } from 'liveseam/jest';\n\n⟧export default ⟦withLiveseam(⟧async function () {\n  return {};\n}⟦);⟧\n",
    },
  ],
  'Jest: no config': ['jest', { 'jest.config.js': NEW_JEST_CONFIG }],
  'Jest: one line for Babel, beside a JSON config': [
    'jest',
    {
      'jest.config.json': '{ "transform": { "\\\\.js$": "babel-jest" } }',
      'babel.config.js':
        "module.exports = (api) => {\n\tapi.cache(true);\n\treturn {\n\t\tpresets: []⟦,⟧ // None\n⟦\t\tenv: {\n\t\t\ttest: {\n\t\t\t\tplugins: ['liveseam/babel']\n\t\t\t}\n\t\t}\n⟧\t};\n};\n",
    },
  ],
  "Jest: JSON that a script names, where the script sets Babel's env": [
    'NODE_ENV=ci jest -c test/e2e.json⟦.liveseam.cjs⟧ --ci',
    {
      '.babelrc': '{}',
      'test/e2e.json': '{ "rootDir": "." }',
      'test/e2e.json.liveseam.cjs': `⟦${WRAP}\n\nmodule.exports = withLiveseam(require('./e2e.json'));\n⟧`,
    },
  ],
  'Jest: a .babelrc, which does not reach other packages': [
    'jest',
    { '.babelrc': '{}', 'packages/a/package.json': '{}', 'jest.config.js': NEW_JEST_CONFIG },
  ],
  'Jest: .cjs sources, which Babel is not given': [
    'jest',
    { 'babel.config.json': '{}', 'src/a.cjs': 'exports.a = 1;', 'jest.config.js': NEW_JEST_CONFIG },
  ],
  "Jest: a second command that sets Babel's env": [
    'jest && NODE_ENV=ci jest',
    { 'babel.config.json': '{}', 'jest.config.js': NEW_JEST_CONFIG },
  ],
  'Jest: JSON that another config reads': [
    'jest⟦ --config jest.liveseam.cjs⟧',
    {
      'jest.config.json': '{}',
      'jest.e2e.js': "module.exports = require('./jest.config.json');",
      'jest.liveseam.cjs': `⟦${WRAP}\n\nmodule.exports = withLiveseam(require('./jest.config.json'));\n⟧`,
    },
  ],

  'Vitest: no config': [
    'vitest',
    {
      'vitest.config.mjs': `⟦${PLUGIN}\nimport { defineConfig } from 'vitest/config';\n\nexport default defineConfig({ plugins: [liveseam()] });\n⟧`,
    },
  ],
  "Vitest: each result of a function in Vite's config": [
    'vitest run',
    {
      'vite.config.ts': `/// <reference types="vitest" />\nimport { defineConfig } from 'vite';\n⟦${PLUGIN}\n⟧
export default defineConfig(({ mode }) => {
  const plugins = [1].map(() => { return {}; });
  if (mode === 'a') return { ⟦plugins: [⟧plugins⟦, liveseam()]⟧ };
  return {
    plugins: [
      react(), // JSX⟦
      liveseam(),⟧
    ],
  };
});\n`,
    },
  ],
  'Vitest: mergeConfig, in the config that wins': [
    'vitest',
    {
      'vite.config.js': 'export default {};',
      'vitest.config.js': `import base from './vite.config';\n⟦${PLUGIN}\n⟧export default mergeConfig(base, defineConfig({ test: {}⟦, plugins: [liveseam()]⟧ }));`,
    },
  ],
  'Vitest: a spread that may bring plugins, and a name that is taken': [
    'vitest',
    {
      'vitest.config.js':
        "import liveseam from './base';\n⟦import { mergeConfig } from 'vitest/config';\nimport liveseam2 from 'liveseam/vite';\n⟧export default ⟦mergeConfig(⟧{ ...liveseam }⟦, { plugins: [liveseam2()] })⟧;",
    },
  ],
  'Vitest: projects in the config and in folders': [
    'vitest',
    {
      'vitest.config.js': `⟦${PLUGIN}\n\n⟧export default {
  test: { projects: ['packages/*', '!packages/old', { extends: true }, { test: {}⟦, plugins: [liveseam()]⟧ }] },⟦
  plugins: [liveseam()],⟧
};`,
      'packages/a/vite.config.js': `⟦${PLUGIN}\n\n⟧export default {⟦ plugins: [liveseam()] ⟧};`,
      'packages/old/vite.config.js': 'export default {};',
      'packages/README.md': 'Not a project',
    },
  ],

  'Vitest: a config that passes on another': [
    'vitest',
    {
      'vitest.config.ts': "export { default } from './config/base.js';",
      'config/base.ts': `⟦${PLUGIN}\n\n⟧export default {⟦ plugins: [liveseam()] ⟧};`,
    },
  ],
  'Vitest 3: a workspace file': [
    'vitest',
    {
      'node_modules/vitest/package.json': { version: '3.2.4' },
      'vitest.workspace.js': `⟦${PLUGIN}\n\n⟧export default defineWorkspace([{ extends: './base.js' }, ...names.map((name) => ({ name⟦, plugins: [liveseam()]⟧ }))]);`,
      'base.js': `⟦${PLUGIN}\n\n⟧export default {⟦ plugins: [liveseam()] ⟧};`,
    },
  ],

  'Mocha: no config': [
    'nyc mocha',
    { '.mocharc.json': '⟦{\n  "node-option": ["import=liveseam/register"]\n}\n⟧' },
  ],
  'Mocha: JSON with comments, and one string': [
    'mocha',
    {
      '.mocharc.jsonc': '// Options\n{ "node-option": ⟦[⟧"import=tsx"⟦, "import=liveseam/register"]⟧ }',
    },
  ],
  'Mocha: a list in YAML': [
    'mocha',
    {
      '.mocharc.yml':
        "node-option: # For Node\r\n- 'no-warnings'⟦\r\n- 'import=liveseam/register'⟧\r\n\r\n# Slow\r\ntimeout: 5000\r\n",
    },
  ],
  'Mocha: a loader, which node-option would switch off': [
    'mocha',
    {
      '.mocharc.yaml': 'loader: esmock\nrequire: [⟦liveseam/register, ⟧set-up.js] # First\n',
    },
  ],
  'Mocha: a flag for Node that a spread brings': [
    'mocha',
    {
      '.mocharc.cjs':
        "const ci = { 'expose-gc': true };\nmodule.exports = { ...(process.env.CI && ci)⟦, require: ['liveseam/register']⟧ };\n",
    },
  ],
  'Mocha: a second command that reads no config': [
    'mocha && mocha⟦ --require liveseam/register⟧ --no-config',
    { '.mocharc.json': '{ "bail": true⟦, "node-option": ["import=liveseam/register"]⟧ }' },
  ],
  'Mocha: _mocha, which has no node-option': [
    'nyc node_modules/.bin/_mocha',
    {
      '.mocharc.cjs':
        "const config = {\n  require: [⟦\n    'liveseam/register',⟧\n    'a',\n  ],\n};\nmodule.exports = config;\n",
    },
  ],
  AVA: [
    'xo && ava',
    {
      'ava.config.js':
        "export default () => ({ files: ['a']⟦, nodeArguments: ['--import=liveseam/register']⟧ });",
    },
  ],
  'tap: a config': ['tap', { '.taprc': '# tap\njobs: 1⟦\nnode-arg:\n  - --import=liveseam/register⟧' }],
  'tap: a flag that overrides the config': [
    'tap⟦ --node-arg=--import=liveseam/register⟧ --node-arg=--expose-gc',
    {},
  ],
  'Playwright Test': [
    'playwright test',
    {
      'playwright.config.js':
        "// @ts-check\n⟦require('liveseam/register');\n⟧const { devices } = require('@playwright/test');\nmodule.exports = {};",
    },
  ],
  'node:test: quotes, and two commands': [
    'cross-env A="b c" c8 -r lcov node⟦ --import liveseam/register⟧ --test "a/*.js" 2>&1 && node build.js; tsx⟦ --import liveseam/register⟧ --test',
    {},
  ],
  'node:test: after a keyword of the shell': [
    'if true; then node⟦ --import liveseam/register⟧ --test; fi',
    {},
  ],
  'node:test: inside another command': [
    'glob -c "node⟦ --import liveseam/register⟧ --import tsx --test" "src/**/*.ts"',
    {},
  ],
  'borp: a variable that is set': ['NODE_OPTIONS=⟦"⟧--no-warnings⟦ --import=liveseam/register"⟧ borp', {}],
  'Bun: no config': ['bun test', { 'bunfig.toml': '⟦[test]\npreload = ["liveseam/register"]\n⟧' }],
  'Bun: the preloads of the tests, and not of the program': [
    'bun test',
    {
      'bunfig.toml':
        "preload = ['./app.ts']\n\n[test]\npreload = [\n  ⟦'liveseam/register',\n  ⟧'./set-up.ts',\n]\n",
    },
  ],
  'Deno: a task': [
    undefined,
    {
      'deno.jsonc':
        '{ /* Tasks */ "tasks": { "test": { "command": "deno test⟦ --preload npm:liveseam/register⟧ -A" } } }',
    },
  ],
  'a manifest with a byte-order mark, tabs, CRLF and escapes': [
    undefined,
    {
      'package.json':
        '\uFEFF{\r\n\t"scripts": { "test": ".\\\\node_modules\\\\.bin\\\\ava.cmd" }⟦,\r\n\t"ava": {\r\n\t\t"nodeArguments": ["--import=liveseam/register"]\r\n\t}⟧\r\n}\r\n',
    },
  ],
  'a script with escapes': [
    undefined,
    {
      'package.json':
        '{"scripts":{"test":"echo \\"\\u00e9\\/\\" && node⟦ --import liveseam/register⟧ --test"}}',
    },
  ],
  'tape, with cross-env': [
    undefined,
    {
      'package.json': testedBy(
        '⟦cross-env NODE_OPTIONS=--import=liveseam/register ⟧nyc tape test/*.js | tap-spec',
        { devDependencies: { 'cross-env': '*' } },
      ),
    },
  ],
  uvu: ['uvu⟦ -r liveseam/register⟧ test', {}],
};

async function expectEdit(marked) {
  const texts = mapValues(marked, asText);
  const existing = Object.entries(mapValues(texts, before)).filter(([, text]) => text !== '');
  const project = createProject({ ...MANIFESTS, ...Object.fromEntries(existing) });
  const edited = Object.fromEntries(Object.entries(texts).filter(([, text]) => text.includes('⟦')));
  expect(expectSuccess(await init(project, ['--no-proof'])).changes).toEqual(mapValues(edited, after));
  const second = expectSuccess(await init(project, ['--no-proof']));
  expect(second.changes).toEqual({});
  expect(second.stdout).toContain('switched on already');
}

test.concurrent.each(Object.entries(CASES))('%s', (_, [script, files]) =>
  expectEdit({ 'package.json': testedBy(script), ...files }),
);

test.concurrent('scripts that run one another get the flag once, and only where they run tests', () =>
  expectEdit({
    'package.json': testedBy('run-s lint unit:*', {
      scripts: {
        lint: 'eslint --env mocha .',
        'unit:all': 'npm run -s base -- ⟦--import liveseam/register ⟧--test test/',
        watch: 'yarn base ⟦--import liveseam/register ⟧--test --watch',
        base: 'NODE_ENV=test node --no-warnings',
        cover: 'node⟦ --import liveseam/register --enable-source-maps⟧ --test --experimental-test-coverage',
        again: 'npm run cover',
        loop: 'npm run loop',
      },
    }),
  }),
);

test.concurrent('the settings in package.json move to a config, as Jest refuses to find two', async () => {
  const jest = { preset: 'ts-jest', moduleNameMapper: { "\\.it's$": 'stub' } };
  const manifest = testedBy('jest', { type: 'module' });
  const project = createProject({ 'package.json': { jest, ...manifest } });
  expect(expectSuccess(await init(project, ['--no-proof'])).changes).toEqual({
    'package.json': asText(manifest),
    'jest.config.cjs': `${WRAP}

module.exports = withLiveseam({
  preset: 'ts-jest',
  moduleNameMapper: {
    '\\\\.it\\'s$': 'stub'
  }
});
`,
  });
});
