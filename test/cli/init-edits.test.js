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
  "Jest: the plugin in Babel's config, which alone finds too few related tests": [
    'jest',
    { '.babelrc': { env: { test: { plugins: ['liveseam/babel'] } } }, 'jest.config.js': NEW_JEST_CONFIG },
  ],
  'Jest: withLiveseam in only one branch': [
    'jest',
    {
      'jest.config.js': `${WRAP}\nmodule.exports = ⟦withLiveseam(⟧process.env.CI ? {} : withLiveseam({})⟦)⟧;`,
    },
  ],
  'Jest: a function of the same name that is not ours': [
    'jest',
    {
      'jest.config.js':
        "⟦const { withLiveseam: withLiveseam2 } = require('liveseam/jest');\n\n⟧const withLiveseam = (it) => it;\nmodule.exports = ⟦withLiveseam2(⟧withLiveseam({})⟦)⟧;",
    },
  ],
  'Jest: a config that changes before it is exported': [
    'jest',
    { 'jest.config.js': `⟦${WRAP}\n\n⟧const a = {};\na.bail = 1;\nmodule.exports = ⟦withLiveseam(⟧a⟦)⟧;` },
  ],
  'Jest: started in a folder below its config': [
    'cd test && jest',
    { 'test/a.js': '//', 'jest.config.js': `⟦${WRAP}\n\n⟧module.exports = ⟦withLiveseam(⟧{}⟦)⟧;` },
  ],
  'Jest: JSON that a script names': [
    'NODE_ENV=ci jest -c test/e2e.json⟦.liveseam.cjs⟧ --ci',
    {
      'test/e2e.json': '{ "rootDir": "." }',
      'test/e2e.json.liveseam.cjs': `⟦${WRAP}\n\nmodule.exports = withLiveseam(require('./e2e.json'));\n⟧`,
    },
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
      'vitest.config.mjs': `⟦import { defineConfig } from 'vitest/config';\n${PLUGIN}\n\nexport default defineConfig({ plugins: [liveseam()] });\n⟧`,
    },
  ],
  "Vitest: each result of a function in Vite's config": [
    'vitest run',
    {
      'vite.config.ts': `/// <reference types="vitest" />\nimport { defineConfig } from 'vite';\n⟦${PLUGIN}\n⟧
export default defineConfig(({ mode }) => {
  const plugins = [⟦liveseam(), ⟧[1].map(() => { return {}; })];
  if (mode === 'a') return { plugins };
  return {
    plugins: [⟦
      liveseam(),⟧
      react(), // JSX
    ],
  };
});\n`,
    },
  ],
  'Vitest: the config that wins, and a name that is taken': [
    'vitest',
    {
      'vite.config.js': 'export default {};',
      'vitest.config.js':
        "import liveseam from './own';\n⟦import liveseam2 from 'liveseam/vite';\n⟧export default { plugins: [⟦liveseam2(), ⟧liveseam()] };",
    },
  ],
  'Vitest: a plugin that is only imported': [
    'vitest',
    { 'vitest.config.js': `${PLUGIN}\nexport default {⟦ plugins: [liveseam()] ⟧};` },
  ],
  'Vitest: a plugin in only one branch': [
    'vitest',
    {
      'vitest.config.js': `${PLUGIN}\nexport default process.env.CI ? {⟦ plugins: [liveseam()] ⟧} : { plugins: [liveseam()] };`,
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
  'Vitest 3: a workspace file': [
    'vitest',
    {
      'node_modules/vitest/package.json': { version: '3.2.4' },
      'vitest.workspace.js': `⟦${PLUGIN}\n\n⟧export default [{ extends: './base.js' }, { name⟦, plugins: [liveseam()]⟧ }];`,
      'base.js': `⟦${PLUGIN}\n\n⟧export default {⟦ plugins: [liveseam()] ⟧};`,
    },
  ],

  'Mocha: no config': ['nyc mocha', { '.mocharc.json': '⟦{\n  "require": ["liveseam/register"]\n}\n⟧' }],
  'Mocha: JSON with comments, and one string': [
    'mocha',
    { '.mocharc.jsonc': '// Options\n{ "require": ⟦["liveseam/register", ⟧"tsx"⟦]⟧ }' },
  ],
  'Mocha: a list in YAML, with a byte-order mark and CRLF': [
    'mocha',
    {
      '.mocharc.yml':
        "\uFEFFrequire: # First⟦\r\n- liveseam/register⟧\r\n# Chai\r\n- 'a'\r\n\r\n# Slow\r\ntimeout:   5000\r\n",
    },
  ],
  'Mocha: a list in brackets in YAML': [
    'mocha',
    { '.mocharc.yaml': 'loader: esmock\nrequire: [⟦liveseam/register, ⟧set-up.js] # First\n' },
  ],
  'Mocha: one string in YAML': ['mocha', { '.mocharc.yml': "require: ⟦[liveseam/register, ⟧'a'⟦]⟧ # One\n" }],
  'Mocha: a key without a value in YAML': [
    'mocha',
    { '.mocharc.yml': 'require:⟦\n  - liveseam/register⟧\nbail: true\n' },
  ],
  'Mocha: an entry under another key, and one in only one branch': [
    'mocha',
    {
      '.mocharc.cjs':
        "module.exports = { ignore: ['liveseam/register'], require: process.env.CI ? [⟦'liveseam/register'⟧] : ['liveseam/register'] };",
    },
  ],
  'Mocha: a second command that reads no config': [
    'mocha && mocha⟦ --require liveseam/register⟧ --no-config',
    { '.mocharc.json': '{ "bail": true⟦, "require": ["liveseam/register"]⟧ }' },
  ],
  'Mocha: a set-up file in the script, which loads before those of a config': [
    'mocha⟦ --require liveseam/register⟧ -r ./set-up.js',
    {},
  ],
  'Mocha: _mocha, and a config that has a name': [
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
  'Playwright Test: an import in only one branch': [
    'playwright test',
    {
      'playwright.config.js':
        "⟦require('liveseam/register');\n\n⟧if (process.env.CI) require('liveseam/register');\nmodule.exports = {};",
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
  borp: ['cross-env⟦ NODE_OPTIONS=--import=liveseam/register⟧ A=b borp', {}],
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

test.concurrent('comments move with the settings of jest.config.json, wherever they stood', async () => {
  const project = createProject({
    'package.json': testedBy('jest'),
    'jest.config.json': '\uFEFF// Above\r\n{\r\n  "bail": 1 /* Inside */\r\n} // Beside\r\n// Below\r\n',
  });
  expect(expectSuccess(await init(project, ['--no-proof'])).changes).toStrictEqual({
    'jest.config.json': undefined,
    'jest.config.js': `${WRAP}\r\n\r\n// Above\r\nmodule.exports = withLiveseam({\r\n  bail: 1 /* Inside */\r\n}); // Beside\r\n// Below\r\n`,
  });
});

test.concurrent.each([
  ['.mocharc.json', 'mocha', { 'node-option': ['import=liveseam/register'] }],
  ['.mocharc.yml', 'mocha', 'first: &first [liveseam/register]\nrequire: *first\n'],
  ['.mocharc.cjs', 'mocha', "module.exports = { ...require('a'), require: ['liveseam/register'] };"],
  [
    'jest.config.js',
    'jest',
    "module.exports = {};\nmodule.exports = require('liveseam/jest').withLiveseam(module.exports);",
  ],
  [
    'vite.config.js',
    'vitest',
    "import { liveseam as seams } from 'liveseam/vite';\nexport default { plugins: [seams()] };",
  ],
])('%s stays as it is where it has Liveseam in another form', async (file, script, text) => {
  const project = createProject({ 'package.json': testedBy(script), [file]: text });
  const { stdout, changes } = expectSuccess(await init(project, ['--no-proof']));
  expect(changes).toEqual({});
  expect(stdout).toContain('switched on already');
});
