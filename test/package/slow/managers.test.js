// Real installs with the package managers whose layout differs from npm's.
// @also-on node-24
const { rmSync } = require('node:fs');
const { join } = require('node:path');
const {
  MATRIX,
  ONLINE,
  binOf,
  createProject,
  expectSuccess,
  nodeTestArgs,
  packed,
} = require('../../support');
const { warningsIn } = require('../warnings');
const { devDependencies } = require('../../../package.json');

const testBody = `import { mock, spyOn } from 'liveseam';
  import * as repo from './repo.js';
  mock('./db.js', () => ({ query: () => 'mock' }));
  mock('ms', () => () => 'package');
  it('sees a mock and a spy', () => {
    spyOn(repo, 'name').mockReturnValue('spy');
    console.log('saw', repo.atLoad, repo.greet());
  });`;

const FILES = {
  // A preset shows that Babel's thread finds the project's packages, and a glob that our own lazy bundles load.
  'babel.config.json': {
    presets: ['@babel/preset-typescript'],
    plugins: [['liveseam/babel', { exclude: 'vendor/**' }]],
  },
  'db.js': "export const query = () => 'real'; throw new Error('the real module ran');",
  'repo.js': `import ms from 'ms';
    import { query } from './db.js';
    import { kind } from './kind.ts';
    export const atLoad = [query(), ms(1), kind].join(' ');
    export const name = () => 'real';
    export const greet = () => name();`,
  'kind.ts': "enum Kind { Typed = 'typed' } export const kind = Kind.Typed;",
  'a.test.js': `import { it } from 'node:test';\n${testBody}`,
  'legacy.cjs': "exports.second = require('ms')(1000);",
  'b.test.cjs': `const { mock } = require('liveseam');
    const { second } = require('./legacy.cjs');
    mock('ms', () => () => 'required');
    console.log('saw', second);`,
};

function createUninstalled(files) {
  const wanted = ['@babel/core', '@babel/preset-typescript'].map((name) => [name, devDependencies[name]]);
  const manifest = {
    name: 'shop',
    type: 'module',
    devDependencies: { ...Object.fromEntries(wanted), ms: '^2.1.3', liveseam: `file:${packed().tarball}` },
  };
  const project = createProject({ ...FILES, 'package.json': manifest, ...files }, { bare: true });
  rmSync(project.path('node_modules'), { recursive: true });
  return project;
}

/** Twice, for an empty cache and a full one. */
async function expectMocksApply(project, node, env) {
  for (let round = 0; round < 2; round++) {
    const args = [...node, ...nodeTestArgs(['a.test.js', 'b.test.cjs'])];
    const { stdout } = expectSuccess(await project.node(args, { env }));
    expect(stdout.match(/saw .*/g).sort()).toEqual(['saw mock package typed spy', 'saw required']);
  }
}

const registryOf = async (project) =>
  expectSuccess(await project.run('npm', ['config', 'get', 'registry'])).stdout.trim();

test.concurrent('pnpm', async () => {
  const project = createUninstalled();
  const store = join(process.env.LIVESEAM_TEST_FOLDER, 'pnpm-store');
  const flags = ['--no-frozen-lockfile', `--store-dir=${store}`, `--registry=${await registryOf(project)}`];
  const { output } = expectSuccess(
    await project.node([binOf('pnpm', MATRIX), 'install', ...flags], { env: ONLINE }),
  );
  expect(warningsIn(output)).toEqual([]);
  await expectMocksApply(project, []);
});

test.concurrent("Yarn's Plug'n'Play", async () => {
  // Yarn calls its own loader experimental in every project that has an ES module.
  const settings = { logFilters: [{ code: 'YN0092', level: 'discard' }] };
  const project = createUninstalled({ 'yarn.lock': '', '.yarnrc.yml': settings });
  const env = {
    ...ONLINE,
    YARN_NODE_LINKER: 'pnp',
    YARN_NPM_REGISTRY_SERVER: await registryOf(project),
    YARN_GLOBAL_FOLDER: join(process.env.LIVESEAM_TEST_FOLDER, 'yarn'),
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
  };
  const yarn = binOf('@yarnpkg/cli-dist', MATRIX, 'yarn');
  const { output } = expectSuccess(await project.node([yarn, 'install'], { env }));
  expect(warningsIn(output)).toEqual([]);
  expect(project.read('.pnp.cjs')).toMatch(/liveseam-file-.*\.zip/);
  await expectMocksApply(project, [yarn, 'node'], env);
});
