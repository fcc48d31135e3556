// The five real runs: Liveseam under three runners, and Jest and Vitest with their own tools and without Liveseam.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const {
  createProject,
  expectSuccess,
  inNode,
  jestArgs,
  mochaArgs,
  vitestArgs,
} = require('../../../../support');

const TIME_LIMIT = 3_000_000;

const testFile = (modules, mocks, tools) => `
${modules.map((name) => `import * as ${name} from './${name}.js';`).join('\n')}
import { observe } from './observe.js';
${mocks}
it('observes', async () => observe({ ${modules} }, ${tools}));`;

const COMMON = ['real', 'spied', 'members', 'automock', 'partial'];

const WITH_LIVESEAM = testFile(
  [...COMMON, 'replaced', 'twin', 'spies', 'deepSpies'],
  `import { importWith, mock, replace, spyOn } from 'liveseam';
  mock('./automock.js');
  mock('./spies.js', { spy: true });
  mock('./deepSpies.js', { spy: true, deep: true });
  mock('./partial.js', (actual) => ({ ...actual, marker: 'fake' }));
  const copy = () => importWith('./reader.js', { './underCopy.js': { marker: 'fake' } }, { partial: true });`,
  '{ spyOn, replace, readUnderCopy: (await copy()).read }',
);

const WITH_JEST = testFile(
  COMMON,
  `jest.mock('./automock.js');
  jest.mock('./partial.js', () => ({ __esModule: true, ...jest.requireActual('./partial.js'), marker: 'fake' }));`,
  'jest',
);

const WITH_VITEST = testFile(
  COMMON,
  `vi.mock('./automock.js');
  vi.mock('./partial.js', async (actual) => ({ ...(await actual()), marker: 'fake' }));`,
  'vi',
);

const underJest = (plugins, test) => ({
  files: {
    'package.json': { jest: { testTimeout: TIME_LIMIT } },
    'babel.config.json': {
      presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
      plugins,
      compact: false,
    },
    'values.test.js': test,
  },
  args: jestArgs,
});

const underVitest = (plugins, test) => ({
  files: { 'vitest.config.js': inNode({ plugins, test: 'globals: true' }), 'values.test.js': test },
  args: (project) => vitestArgs(project, [`--testTimeout=${TIME_LIMIT}`]),
});

const OURS = {
  Mocha: {
    files: { 'values.test.js': WITH_LIVESEAM },
    args: (project) => mochaArgs(project, ['values.test.js']),
  },
  Jest: underJest(['liveseam/babel'], WITH_LIVESEAM),
  Vitest: underVitest('[liveseam()]', WITH_LIVESEAM),
};

// After the test, each runner tries to restore even the spies that it failed to put on a frozen object, and throws.
const THEIRS = {
  plainJest: { ...underJest([], WITH_JEST), mayFailAfterwards: true },
  plainVitest: { ...underVitest('[]', WITH_VITEST), mayFailAfterwards: true },
};

/** Gives, for each way of mocking, what was seen of each sample. */
async function observeIn({ files, args, mayFailAfterwards }, generated) {
  const project = createProject({ ...files, ...generated });
  project.copy(join(__dirname, 'fixtures'));
  const result = await project.node(args(project), { timeout: TIME_LIMIT });
  if (!mayFailAfterwards || !existsSync(project.path('seen.json'))) expectSuccess(result);
  const { seen, didMocksApply } = JSON.parse(project.read('seen.json'));
  if (!didMocksApply) throw new Error('A mock did not apply, so there is nothing to compare.');
  return seen;
}

module.exports = { OURS, THEIRS, TIME_LIMIT, observeIn };
