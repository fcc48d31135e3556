// `liveseam init` with real runners. Each project has a test of its own that fails, so the proof must leave it out.
const { existsSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const {
  MATRIX,
  ONLINE,
  avaLinks,
  binOf,
  createProject,
  expectSuccess,
  fromMatrix,
  linkPackages,
  manifestForDeno,
  packageFolder,
  packed,
  runBinary,
} = require('../../support');
const ROOT_MANIFEST = require('../../../package.json');
const { init, testedBy } = require('../init-support');

const ESM = { type: 'module' };
const FAILS = "throw new Error('A test of the project ran');";
const FAILS_AS_MODULE = `import 'node:assert';\n${FAILS}`;
const TSCONFIG = {
  compilerOptions: { module: 'commonjs', target: 'es2022', strict: true, rootDir: '.', types: [] },
};

const STACKS = {
  'Jest with ts-jest in package.json, a rootDir, automock and a coverage threshold': {
    links: () => fromMatrix(['ts-jest']),
    files: {
      'package.json': testedBy('jest --coverage --watchAll src', {
        jest: {
          rootDir: 'src',
          testRegex: '.*\\.spec\\.ts$',
          automock: true,
          transform: { '^.+\\.(t|j)s$': 'ts-jest' },
          collectCoverage: true,
          coverageThreshold: { global: { lines: 100 } },
        },
      }),
      'tsconfig.json': TSCONFIG,
      'src/orders/orders.spec.ts': FAILS_AS_MODULE,
    },
    changes: ['jest.config.js', 'package.json'],
  },
  'Jest in native ESM, with no test to go by': {
    files: {
      'package.json': testedBy('npm run unit', {
        ...ESM,
        scripts: { unit: 'cross-env NODE_OPTIONS=--experimental-vm-modules jest' },
      }),
      'jest.config.js': "export default { transform: {}, testMatch: ['<rootDir>/checks/**/*.check.js'] };",
    },
    changes: ['jest.config.js'],
  },
  'Jest with a Babel config': {
    files: {
      'package.json': testedBy('jest'),
      '.babelrc': { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] },
      'src/__tests__/orders.js': FAILS_AS_MODULE,
    },
    changes: ['jest.config.js'],
  },
  'Jest with assertions required': {
    files: {
      'package.json': testedBy('jest'),
      'jest.config.js': "module.exports = { setupFilesAfterEnv: ['./set-up.js'] };",
      'set-up.js': 'beforeEach(() => expect.hasAssertions());',
    },
    changes: ['jest.config.js'],
  },
  'Vitest with assertions required': {
    files: {
      'package.json': testedBy('vitest', ESM),
      'vitest.config.js': 'export default { test: { expect: { requireAssertions: true } } };',
    },
    changes: ['vitest.config.js'],
  },
  'Vitest with projects': {
    files: {
      'package.json': testedBy('vitest', ESM),
      'vitest.config.ts': `export default { test: { coverage: { enabled: true }, projects: [
        { test: { name: 'unit', include: ['lib/**/*.unit.ts'] } },
      ] } };`,
      'lib/orders.unit.ts': FAILS,
    },
    changes: ['vitest.config.ts'],
  },
  'Vitest with no config and no test, in a CommonJS package': {
    files: { 'package.json': testedBy('vitest --dir lib') },
    changes: ['vitest.config.mjs'],
  },
  'node:test with tsx and c8': {
    files: {
      'package.json': testedBy('c8 --100 node --import tsx --test "src/**/*.test.ts"', ESM),
      'src/orders.test.ts': FAILS,
    },
    changes: ['package.json'],
  },
  'Mocha with a spec in its config': {
    copied: 'mocha',
    files: {
      'package.json': testedBy('mocha --watch'),
      '.mocharc.yml': 'spec: specs/**/*.js\nui: tdd\n',
      'specs/orders.js': FAILS,
    },
    changes: ['.mocharc.yml'],
  },
  'Mocha with ts-node, and a flag for Node': {
    links: () => fromMatrix(['ts-node']),
    copied: 'mocha',
    files: {
      'package.json': testedBy('mocha --expose-gc -r ts-node/register test/*.ts'),
      'tsconfig.json': { ...TSCONFIG, 'ts-node': { transpileOnly: true } },
      'test/orders.ts': FAILS_AS_MODULE,
    },
    changes: ['package.json'],
  },
  'Mocha with @babel/register': {
    copied: 'mocha',
    files: {
      'package.json': testedBy('mocha', { mocha: { require: '@babel/register' } }),
      '.babelrc': { presets: ['@babel/preset-env'] },
      'test/orders.js': FAILS_AS_MODULE,
    },
    changes: ['package.json'],
  },
  Jasmine: {
    copied: 'jasmine',
    files: {
      'package.json': testedBy('jasmine', ESM),
      'spec/support/jasmine.json': {
        spec_dir: 'spec',
        spec_files: ['**/*[sS]pec.js'],
        env: { failSpecWithNoExpectations: true },
      },
      'spec/ordersSpec.js': FAILS,
    },
    changes: ['package.json'],
  },
  AVA: {
    links: avaLinks,
    files: {
      'package.json': testedBy('ava', { ...ESM, ava: { files: ['!test/data'] } }),
      'test/data/a.test.js': FAILS,
      'test/orders.js': FAILS,
    },
    changes: ['package.json'],
  },
  tap: {
    links: () => fromMatrix(['tap']),
    files: { 'package.json': testedBy('tap'), 'test/orders.js': FAILS },
    changes: ['.taprc'],
  },
  'Playwright Test': {
    links: () => fromMatrix(['@playwright/test', 'playwright']),
    files: {
      'package.json': testedBy('playwright test'),
      'playwright.config.ts': "export default { testDir: './e2e' };",
      'e2e/orders.spec.ts': FAILS,
    },
    changes: ['playwright.config.ts'],
  },
  'a plain script': {
    files: { 'package.json': testedBy('node test.js'), 'test.js': FAILS },
    changes: ['package.json'],
  },
};

/** A runner looks for what it is to load from where it really is, which for a link is outside the project. */
function copyInto(project, name) {
  const folder = packageFolder(name);
  project.copy(folder, `node_modules/${name}`);
  const { dependencies } = JSON.parse(project.read(`node_modules/${name}/package.json`));
  const shared = Object.keys(dependencies).filter((each) => !existsSync(join(folder, 'node_modules', each)));
  linkPackages(
    project.path('node_modules', name),
    Object.fromEntries(shared.map((each) => [each, packageFolder(each, folder)])),
  );
}

test.concurrent.each(Object.entries(STACKS))('%s', async (_, { files, links, copied, changes }) => {
  const project = createProject(files, { links: links?.() });
  if (copied) copyInto(project, copied);
  const result = expectSuccess(await init(project));
  expect(result.stdout).toContain('Liveseam works');
  expect(Object.keys(result.changes).sort()).toEqual(changes);
});

test.concurrent("Mocha's tests still see what its config does as it loads", async () => {
  const project = createProject({
    'package.json': testedBy('mocha'),
    '.mocharc.js': 'globalThis.double = (n) => n * 2;\nmodule.exports = {};',
    'test/a.js': "it('doubles', () => console.log('Got', double(2)));",
  });
  copyInto(project, 'mocha');
  expectSuccess(await init(project));
  expect(expectSuccess(await project.node([project.bin('mocha')])).stdout).toContain('Got 4');
});

test.concurrent.each([
  ['every branch', 'mergeConfig({ plugins: [liveseam()] }, quickOr({}))', 0, 'Only running vitest.config.js'],
  ['one branch', 'mergeConfig({}, quickOr({ plugins: [liveseam()] }))', 1, 'Not every run is sure'],
])('a plugin that was added by hand to %s goes on to the proof', async (_, config, status, doubt) => {
  const project = createProject({
    'package.json': testedBy('vitest', ESM),
    'vitest.config.js': `import liveseam from 'liveseam/vite';
      import { mergeConfig } from 'vitest/config';
      const quickOr = (usual) => (process.env.QUICK ? {} : usual);
      export default ${config};`,
  });
  const result = await init(project);
  expect(result).toMatchObject({ status, output: expect.stringContaining(doubt) });
  expect(result.changes).toEqual({});
  expect(result.stdout).toContain('The proof passed');
});

test.concurrent("Yarn's Plug'n'Play, where the command is started without Yarn", async () => {
  const devDependencies = {
    '@babel/core': ROOT_MANIFEST.devDependencies['@babel/core'],
    liveseam: `file:${packed().tarball}`,
  };
  const manifest = testedBy('NODE_OPTIONS=--no-warnings node --test', { ...ESM, devDependencies });
  const project = createProject({ 'package.json': manifest, 'yarn.lock': '' }, { bare: true });
  rmSync(project.path('node_modules'), { recursive: true });
  const registry = expectSuccess(await project.run('npm', ['config', 'get', 'registry'])).stdout.trim();
  const env = {
    ...ONLINE,
    YARN_NODE_LINKER: 'pnp',
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_GLOBAL_FOLDER: join(process.env.LIVESEAM_TEST_FOLDER, 'yarn-for-init'),
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
  };
  expectSuccess(await project.node([binOf('@yarnpkg/cli-dist', MATRIX, 'yarn'), 'install'], { env }));
  // As under `npx`, this copy of the command is not the project's.
  const { stdout } = expectSuccess(
    await project.node([join(packed().folder, ROOT_MANIFEST.bin.liveseam), 'init']),
  );
  expect(stdout).toMatch(/package manager is yarn[^]*Liveseam works/);
});

test.concurrent.each([
  ['bun', [], 'bunfig.toml', '[test]\n\n[test.reporter]\njunit = "report.xml"\n'],
  ['deno', ['run', '-A'], 'deno.json', { tasks: { test: 'deno test -A' } }],
])('%s, which also runs the command', async (runtime, args, config, settings) => {
  const project = createProject(
    { 'package.json': manifestForDeno(), [config]: settings, 'a.test.ts': FAILS },
    { bare: true },
  );
  const { stdout } = expectSuccess(
    await runBinary(project, [runtime, ...args, project.bin('liveseam'), 'init']),
  );
  expect(stdout).toContain(`Changed ${config}.\nLiveseam works`);
  expect(existsSync(project.path('report.xml'))).toBe(false);
});
