// `withLiveseam` on each shape of config, and around each kind of transformer.
const { VM_MODULES, fromMatrix } = require('../../support');
const {
  SAW_BOTH,
  SOURCES,
  TSCONFIG,
  createMailProject,
  mailTest,
  passingJest,
  runJest,
  wrapping,
} = require('../support');

const SWC = "{ transform: { '\\\\.ts$': '@swc/jest' } }";
const BABEL = { presets: [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'] };

const create = (files) => createMailProject(files, fromMatrix(['ts-jest', '@swc/jest', 'ts-node']));
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]));

test.concurrent.each([
  ['a preset', { 'jest.config.js': wrapping("{ preset: 'ts-jest' }") }],
  ['a promise', { 'jest.config.js': wrapping(`Promise.resolve(${SWC})`) }],
  ['an async function', { 'jest.config.js': wrapping(`async () => (${SWC})`) }],
  ['two calls', { 'jest.config.js': wrapping(`withLiveseam(${SWC})`) }],
  [
    'an ES module',
    {
      'jest.config.mjs': `import { withLiveseam } from 'liveseam/jest'; export default withLiveseam(${SWC});`,
    },
  ],
  ["Jest's default transformer", { 'jest.config.js': wrapping('{}'), 'babel.config.json': BABEL }],
  [
    'a Babel config that lists the plugin too',
    { 'jest.config.js': wrapping('{}'), 'babel.config.json': { ...BABEL, plugins: ['liveseam/babel'] } },
  ],
  [
    'an alias that a Babel plugin rewrites',
    {
      'jest.config.js': wrapping('{}'),
      'babel.config.json': { ...BABEL, plugins: [['module-resolver', { alias: { '~': './src' } }]] },
      'src/mail.test.ts': mailTest().replace("import('./transport')", "'~/transport'"),
    },
  ],
  [
    'a transformer that is an ES module, with options of its own and no cache key',
    {
      'jest.config.js': wrapping("{ transform: { '\\\\.ts$': ['./esbuild.mjs', { format: 'cjs' }] } }"),
      'esbuild.mjs': `import { transformSync } from 'esbuild';
        export default {
          process: (code, file, { transformerConfig }) =>
            transformSync(code, { loader: 'ts', sourcemap: true, ...transformerConfig }),
        };`,
    },
  ],
])('%s', async (_, files) => {
  expect(await passingJest(create(files))).toContain(SAW_BOTH);
});

test.concurrent('projects, as objects and as paths', async () => {
  const own = { ...SOURCES, 'src/mail.test.ts': mailTest(), 'tsconfig.json': TSCONFIG };
  const project = create({
    'jest.config.js': wrapping(
      `{ projects: [{ ...${SWC}, roots: ['<rootDir>/src'] }, '<rootDir>/packages/*'] }`,
    ),
    ...under('packages/a', { ...own, 'jest.config.js': `module.exports = ${SWC};` }),
    ...under('packages/b', { ...own, 'package.json': { jest: { preset: 'ts-jest' } } }),
    'packages/README.md': '',
  });
  expect((await passingJest(project)).match(/saw .*/g)).toEqual(Array(3).fill(SAW_BOTH));
});

test.concurrent('JavaScript that no transformer takes', async () => {
  const project = create({
    'jest.config.js': wrapping("{ preset: 'ts-jest', testMatch: ['**/*.test.js'] }"),
    'lib.js':
      "function tax() { return 'real'; } module.exports = { tax, total: () => tax(), data: require('./data.json') };",
    'data.json': [1],
    'lib.test.js': `const lib = require('./lib');
      it('applies', () => {
        require('liveseam').spyOn(lib, 'tax').mockReturnValue('spied');
        expect([lib.total(), lib.data]).toEqual(['spied', [1]]);
      });`,
  });
  expect(await passingJest(project)).toContain('1 passed');
});

const inNativeEsm = (transformer) => ({
  'package.json': { type: 'module' },
  'jest.config.cjs': wrapping(
    `{ extensionsToTreatAsEsm: ['.ts'], transform: { '\\\\.ts$': ${transformer} } }`,
  ),
});

test.concurrent('native ESM after ts-jest', async () => {
  const project = create(
    inNativeEsm("['ts-jest', { useESM: true, tsconfig: { module: 'esnext', isolatedModules: true } }]"),
  );
  expect(await passingJest(project, [], VM_MODULES)).toContain(SAW_BOTH);
});

const ASYNC_TRANSFORMER = `export default {
    async createTransformer() {
      const { transform } = await import('esbuild');
      return { processAsync: (code) => transform(code, { loader: 'ts', sourcemap: true }) };
    },
  };`;

test.concurrent.each([
  ['Jest 29, which awaits it', () => fromMatrix(['jest', '@jest/globals'], 'jest-29')],
  ['Jest 30, which asks us at once', () => ({})],
])('a transformer that is async throughout, under %s', async (_, links) => {
  const files = { ...inNativeEsm("'./async.mjs'"), 'async.mjs': ASYNC_TRANSFORMER };
  const project = createMailProject(files, links());
  expect(await passingJest(project, [], VM_MODULES)).toContain(SAW_BOTH);
  project.write({ 'src/mail.ts': 'export const broken = ;' });
  expect((await runJest(project, [], VM_MODULES)).output).toContain('Unexpected ";"');
});

test.concurrent.each([
  ['ts-jest', "{ preset: 'ts-jest' }"],
  ['@swc/jest', SWC],
  ['babel-jest', '{}'],
])('%s still hoists jest.mock, above what our factories load', async (_, config) => {
  const project = create({
    'jest.config.js': wrapping(config),
    'babel.config.json': BABEL,
    'src/other.ts': 'export const get = (): string => "real";',
    'src/mail.test.ts': `import { mock } from 'liveseam';
      import { send } from './mail';
      import { get } from './other';
      mock('./other', () => ({ get: () => sent }));
      const sent = send('a');
      jest.mock('./transport', () => ({ deliver: () => 'from jest' }));
      it('applies', () => expect(get()).toBe('from jest'));`,
  });
  expect(await passingJest(project)).toContain('1 passed');
});

test.concurrent("ts-jest's diagnostics and Jest's own words for bad syntax stay", async () => {
  const project = create({
    'jest.config.js': wrapping("{ preset: 'ts-jest' }"),
    'tsconfig.json': { compilerOptions: { ...TSCONFIG.compilerOptions, isolatedModules: false } },
    'src/mail.test.ts': "const count: number = 'one';",
    'src/page.test.js': "require('./x'); <p />;",
  });
  const { output } = await runJest(project);
  expect(output).toMatch(/mail\.test\.ts:1:7 - error TS2322/);
  expect(output).toContain('Jest encountered an unexpected token');
});

test.concurrent('a config that is none, and a wrong option, are refused', async () => {
  const project = create({});
  const errorOf = async (call) =>
    (await project.node(['-e', `require('liveseam/jest').withLiveseam(${call})`])).stderr;
  expect(await errorOf("'ts-jest'")).toMatch(/LIVESEAM_BAD_ARGUMENT.*takes a Jest config.*"ts-jest"/);
  expect(await errorOf("{}, { exlude: 'a' }")).toMatch(
    /withLiveseam\(\) has no option "exlude". Did you mean "exclude"/,
  );
});
