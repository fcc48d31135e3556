// Makes a project from each section of set-up.md, and runs the section's commands in it.
// @also-on node-24
const { delimiter, join } = require('node:path');
const {
  IS_REPEAT,
  MATRIX,
  avaLinks,
  createProject,
  expectSuccess,
  fromMatrix,
  manifestForDeno,
  runBinary,
  runCommands,
} = require('../../support');
const { blocksOf, filesIn, sampleModules } = require('../markdown');

const NODE_TEST = "import { it } from 'node:test';";
const TYPESCRIPT = { header: `${NODE_TEST}\nenum Proof { OfTypeScript }`, extension: 'ts' };
const UNDER_TSC = { type: 'commonjs', extension: 'ts', isTypeScriptProject: true };
const TSCONFIG = {
  compilerOptions: { module: 'commonjs', target: 'es2022', isolatedModules: true, rootDir: '.' },
  'ts-node': { transpileOnly: true },
};
const BUNDLE_AND_RUN = `
  import webpack from 'webpack';
  import config from './webpack.config.js';
  webpack(config, (error, stats) =>
    error || stats.hasErrors() ? console.error(error ?? stats.toString()) : import('./dist/main.js'),
  );`;
// examples/browser runs a config like this one in Chromium.
const LOAD_BROWSER_CONFIG = `
  import config from './vitest.config.js';
  console.log('applied', config.plugins.length === 1 && config.test.browser.provider.name === 'playwright');`;

/**
 * `header` gives the test its `it`. `last` holds Node's arguments for a step that the page leaves to the
 * reader. `matrix` gives links to packages of test/matrix.
 */
const SECTIONS = {
  'Jest with any compiler': { ...UNDER_TSC, matrix: () => fromMatrix(['ts-jest']) },
  'Next.js': { type: 'commonjs', matrix: () => fromMatrix(['next']) },
  Jest: { type: 'commonjs' },
  'Jest in native ESM': {},
  'node:test': { header: NODE_TEST },
  // Mocha is a link here, and would look for what it is to require from where it really is.
  Mocha: { env: () => ({ NODE_PATH: 'node_modules' }) },
  'Mocha with ts-node': {
    ...UNDER_TSC,
    matrix: () => fromMatrix(['ts-node']),
    env: () => ({ NODE_PATH: ['node_modules', join(MATRIX, 'node_modules')].join(delimiter) }),
  },
  'Mocha with @babel/register': { type: 'commonjs' },
  Jasmine: {},
  AVA: {
    header: "import test from 'ava'; const it = (name, body) => test(name, (t) => t.notThrowsAsync(body));",
    matrix: avaLinks,
  },
  tap: { header: "import { test as it } from 'tap';", matrix: () => fromMatrix(['tap']) },
  'Playwright Test': {
    header: "import { test as it } from '@playwright/test';",
    matrix: () => fromMatrix(['@playwright/test', 'playwright']),
  },
  Bun: { header: "import { it } from 'bun:test';", hasOwnBinary: true },
  Deno: { header: 'const it = Deno.test;', hasOwnBinary: true, manifest: manifestForDeno() },
  Vitest: { header: "import { it } from 'vitest';" },
  "Vitest's browser mode": {
    matrix: () => fromMatrix(['@vitest/browser-playwright']),
    last: ['--input-type=module', '-e', LOAD_BROWSER_CONFIG],
  },
  webpack: {
    header: 'const it = (name, body) => body();',
    last: ['--input-type=module', '-e', BUNDLE_AND_RUN],
  },
  '@babel/cli': { header: NODE_TEST },
  TypeScript: TYPESCRIPT,
  tsx: TYPESCRIPT,
  Coverage: { header: NODE_TEST },
};

const PROBE = `
import { mock, spyOn } from 'liveseam';
import { checkout } from '../src/checkout.js';
import * as prices from '../src/prices.js';

mock('../src/gateway.js', () => ({ charge: async (amount) => amount }));

it('sees a mock and a spy', async () => {
  spyOn(prices, 'tax').mockReturnValue(1);
  const charged = await checkout(10);
  if (charged !== 11) throw new Error('Charged ' + charged);
  console.log('applied', true);
});`;

function inTypeScript(files) {
  const renamed = Object.entries(files).map(([file, text]) => [
    file.replace(/js$/, 'ts'),
    text.replaceAll(".js'", "'"),
  ]);
  return { ...Object.fromEntries(renamed), 'tsconfig.json': TSCONFIG };
}

const blocks = blocksOf('docs/set-up.md');

test('every block of the page belongs to a section that is run', () => {
  expect([...new Set(blocks.map(({ section }) => section))]).toEqual(Object.keys(SECTIONS));
  expect(blocks.filter(({ file, language }) => !file && language !== 'sh')).toEqual([]);
});

/** On a further Node, only the sections that hook Node's loader run again. */
const runsHere = ([name, { hasOwnBinary }]) =>
  !IS_REPEAT ||
  (!hasOwnBinary &&
    blocks.some(({ section, code }) => section === name && code.includes('liveseam/register')));

test.concurrent.each(Object.entries(SECTIONS).filter(runsHere))(
  '%s',
  async (
    name,
    {
      type = 'module',
      header = '',
      extension = 'js',
      last,
      matrix,
      env,
      isTypeScriptProject,
      hasOwnBinary,
      manifest,
    },
  ) => {
    const own = blocks.filter(({ section }) => section === name);
    const program = { [`test/checkout.test.${extension}`]: header + PROBE, ...sampleModules('src/') };
    const files = {
      'package.json': { type, ...manifest },
      ...(isTypeScriptProject ? inTypeScript(program) : program),
      ...filesIn(own),
    };
    const project = createProject(files, { links: matrix?.() });
    let result;
    for (const { code } of own.filter(({ file }) => !file))
      result = hasOwnBinary
        ? expectSuccess(await runBinary(project, code.trim().split(' ')))
        : await runCommands(project, code, env?.());
    if (last) result = expectSuccess(await project.node(last));
    expect(result.output).toContain('applied true');
  },
);
