// Hosts on which a bundler, or nothing at all, stands between the compiled files and the engine.
const { readFileSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const {
  IS_MATRIX,
  IS_OLDEST_OF_LINE,
  IS_SHORT_STEP,
  expectSuccess,
  fromMatrix,
  inBrowser,
  inNode,
  launchOptions,
  nodeTestArgs,
  vitest5,
  vitestArgs,
} = require('../support');
const { CASES, features } = require('./features');
const { NODE_TEST, SET_UP, WITH_PLUGIN, runnerWith } = require('./parts');

const TO_CONSOLE = 'export const report = (line) => console.log(line);';

// Vite leaves .js files as they are, and Node 20 and 22 cannot parse `using`.
const vite = 'oxc: { include: /\\.jsx?$/, exclude: /node_modules/ },';
const settings = (more = '') => ({ vite, test: `setupFiles: ['${SET_UP}'], ${more}` });

// The virtual imports stop Vite's scan, and a package that it finds in mid-run reloads the page.
const packages = [...readdirSync(join(CASES, 'installed')), 'react/jsx-dev-runtime'];
const prebundled = `optimizeDeps: { noDiscovery: true, include: ${JSON.stringify(packages)} },`;

/** For hosts on which Node only drives the tools, one version of it is enough. */
const ON_ONE_NODE = { matrixOnly: true, minNode: 24, maxNode: 24 };

const vitest = {
  name: 'Vitest 4',
  column: 'Vitest',
  runner: runnerWith("import { test } from 'vitest';", 'test(name, body)'),
  files: { 'vitest.config.js': inNode(settings()) },
  args: vitestArgs,
  isQuiet: true,
  // A process for each file takes several times as long as the run below.
  matrixOnly: true,
};

const vitestInOneProcess = {
  ...vitest,
  name: 'Vitest 4 without isolation',
  files: { 'vitest.config.js': inNode(settings('isolate: false, fileParallelism: false,')) },
  matrixOnly: false,
  // The other edge versions differ in their module hooks, which Vitest does not use.
  onEveryNode: IS_OLDEST_OF_LINE,
  isSampled: IS_SHORT_STEP,
};

const vitestReusingWorkers = {
  ...vitest,
  name: 'Vitest 4 with reuseWorkers',
  files: { 'vitest.config.js': inNode({ ...settings('maxWorkers: 1,'), options: '{ reuseWorkers: true }' }) },
  ...ON_ONE_NODE,
};

const vitestInChromium = {
  name: 'Vitest 5 in Chromium',
  column: 'Vitest in a browser',
  runner: `export { test as declare } from 'vitest';\n${TO_CONSOLE}`,
  files: IS_MATRIX && {
    'vitest.config.js': inBrowser({ ...settings('fileParallelism: false,'), vite: vite + prebundled }),
  },
  links: vitest5,
  args: vitestArgs,
  ...ON_ONE_NODE,
  unsupported: {
    'built-ins': 'LIVESEAM_UNSUPPORTED',
    commonjs: 'require is not defined',
    'concurrent-scopes': 'LIVESEAM_SCOPE_OVERLAP',
    'inside-packages': 'LIVESEAM_UNUSED_MOCK',
  },
};

const webpack = {
  name: 'webpack in Chromium',
  column: 'webpack',
  runner: `export const declare = (name, body) => it(name, body);\n${TO_CONSOLE}`,
  files: WITH_PLUGIN,
  links: () => fromMatrix(['playwright']),
  args: (_, files) => [require.resolve('./run-webpack'), JSON.stringify(launchOptions()), SET_UP, ...files],
  ...ON_ONE_NODE,
  isQuiet: true,
  unsupported: {
    // webpack refuses a bundle with a path that it cannot resolve.
    'built-ins': 'UnhandledSchemeError',
    checks: 'Module not found',
    commonjs: 'Module not found',
    'concurrent-scopes': 'LIVESEAM_SCOPE_OVERLAP',
    'fresh-copies': 'LIVESEAM_UNSUPPORTED',
    'inside-packages': 'LIVESEAM_UNUSED_MOCK',
    partial: 'LIVESEAM_UNSUPPORTED',
    'stand-ins': 'the real module ran',
    virtual: 'LIVESEAM_UNSUPPORTED',
  },
};

/** Runs the output of @babel/cli with no loader. Node knows no .jsx, so those files get .js as their imports do. */
async function runCompiled(project, files) {
  const otherTests = features.flatMap((feature) => feature.files).filter((file) => !files.includes(file));
  const ignored = ['node_modules', 'out', ...otherTests].join();
  const babel = [project.bin('@babel/cli', 'babel'), '.', '--out-dir', 'out', '--ignore', ignored];
  expectSuccess(await project.node([...babel, '--extensions', '.js,.jsx']));
  expectSuccess(await project.node([...babel, '--extensions', '.cjs', '--keep-file-extension']));
  for (const file of readdirSync(CASES, { recursive: true }).filter((each) => each.endsWith('.json')))
    project.write({ [`out/${file}`]: readFileSync(join(CASES, file), 'utf8') });
  project.write({ 'out/package.json': project.read('package.json') });
  const compiled = files.map((file) => `out/${file.replace(/x$/, '')}`);
  return project.node(nodeTestArgs(['--test-concurrency=2', ...compiled], ['--import', `./out/${SET_UP}`]));
}

const compiledTo = (type, modules) => ({
  runner: NODE_TEST,
  files: {
    'package.json': { type },
    'babel.config.json': {
      presets: [
        ['@babel/preset-env', { targets: { node: '20' }, modules }],
        ['@babel/preset-react', { runtime: 'automatic' }],
      ],
      plugins: ['./rename-jsx.cjs', ['liveseam/babel', { enabled: true }]],
    },
    'rename-jsx.cjs': `module.exports = () => ({
      pre: ({ path }) => path.traverse({ StringLiteral({ node }) { node.value = node.value.replace(/\\.jsx$/, '.js'); } }),
      visitor: {},
    });`,
  },
  run: runCompiled,
  matrixOnly: true,
  onlyOn: [20],
});

const cliCommonJs = {
  ...compiledTo('commonjs', 'commonjs'),
  name: '@babel/cli, CommonJS',
  column: '@babel/cli, CommonJS',
  unsupported: { 'async-factories': 'LIVESEAM_ASYNC_FACTORY' },
};

const cliEsm = {
  ...compiledTo('module', false),
  name: '@babel/cli, ESM',
  column: '@babel/cli, ESM',
  unsupported: {
    commonjs: 'LIVESEAM_UNSUPPORTED',
    'fresh-copies': 'LIVESEAM_UNSUPPORTED',
    'stand-ins': 'the real module ran',
    virtual: 'LIVESEAM_UNSUPPORTED',
  },
};

module.exports = [
  // Every case runs with isolation under Vitest 5, and with fresh modules under Vitest 4's `reuseWorkers`.
  { ...vitest, maxNode: 20, isSampled: true },
  { ...vitestInOneProcess, inFullOn: [20] },
  { ...vitest, name: 'Vitest 5', links: vitest5, minNode: 22 },
  {
    ...vitestInOneProcess,
    name: 'Vitest 5 without isolation',
    links: vitest5,
    ...ON_ONE_NODE,
    onEveryNode: false,
    threeWaysOn: [24],
  },
  vitestReusingWorkers,
  vitestInChromium,
  webpack,
  cliCommonJs,
  cliEsm,
];
