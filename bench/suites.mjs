// Twenty test files that each import the top of the graph, mock one module and run ten tests, in one worker.
import { LAYERS, graphFiles, pathOf } from './graph.mjs';
import { compare, createProject } from './measure.mjs';

const TOP = "import { weight } from '../src/index.js';";
const EXPORTS = "{ weight: 99, label: () => 'mock' }";
const NODE_TEST = "import { it, mock as nodeMock } from 'node:test';";
const REGISTER = ['--import', 'liveseam/register'];

const spellings = {
  none: () => TOP,
  liveseam: (path) => `import { mock } from 'liveseam';\n${TOP}\nmock('${path}', () => (${EXPORTS}));`,
  jest: (path) => `${TOP}\njest.mock('${path}', () => (${EXPORTS}));`,
  vitest: (path) => `import { it, vi } from 'vitest';\n${TOP}\nvi.mock('${path}', () => (${EXPORTS}));`,
  node: (path) =>
    `nodeMock.module('${path}', { namedExports: ${EXPORTS} });\nconst { weight } = await import('../src/index.js');`,
  esmock: (path) =>
    `import esmock from 'esmock';\nconst { weight } = await esmock('../src/index.js', {}, { '${path}': ${EXPORTS} });`,
};

function suite({ width, layer, testFiles }, spelling, header = '', more = {}) {
  const files = { ...graphFiles(width), ...more };
  for (let file = 0; file < testFiles; file++) {
    files[`test/t${file}.test.js`] =
      `${header}\n${spellings[spelling](`../src/${pathOf(layer, file % width)}`)}
for (let n = 0; n < 10; n++) {
  it(\`case \${n}\`, () => {
    if (weight() !== ${spelling === 'none' ? 1 : 99}) throw new Error('wrong weight');
  });
}`;
  }
  return createProject(files);
}

function timed(project, args, { emptyCache } = {}) {
  return () => {
    if (emptyCache) project.clearCaches();
    return { ms: project.node(args).ms };
  };
}

function nodeTest(shape, spelling, flags = [], options) {
  return timed(suite(shape, spelling, NODE_TEST), [...flags, '--test', '--test-concurrency=1'], options);
}

function mocha(shape, spelling, flags = []) {
  const project = suite(shape, spelling);
  return timed(project, [...flags, project.bin('mocha')]);
}

function jest(shape, spelling, plugins, options) {
  const project = suite(shape, spelling, '', {
    'package.json': { jest: { cacheDirectory: '<rootDir>/node_modules/.cache/jest' } },
    'babel.config.json': { presets: [['@babel/preset-env', { targets: { node: 'current' } }]], plugins },
  });
  return timed(project, [project.bin('jest'), '--runInBand'], options);
}

function vitest(shape) {
  const project = suite(shape, 'vitest');
  return timed(project, [project.bin('vitest'), 'run', '--maxWorkers=1']);
}

function peakMemory(shape, spelling, flags) {
  const report =
    'process.on("exit", () => console.log(JSON.stringify({ MB: process.resourceUsage().maxRSS / 1024 })));';
  const project = suite(shape, spelling, `${NODE_TEST}\n${report}`);
  return () => project.figures([...flags, 'test/t0.test.js']);
}

const PLUGIN = ['liveseam/babel'];
const USUAL = { width: 20, layer: LAYERS / 2, testFiles: 20 };

function compareRunners(shape, { peers, targets = true }) {
  const ratio = compare({
    'node:test, no mocking': nodeTest(shape, 'none'),
    'node:test with Liveseam': nodeTest(shape, 'liveseam', REGISTER),
    'Mocha with Liveseam': mocha(shape, 'liveseam', REGISTER),
    Jest: jest(shape, 'jest', []),
    'Jest with the plugin': jest(shape, 'jest', PLUGIN),
    ...(peers && {
      'Jest with the plugin and mock()': jest(shape, 'liveseam', PLUGIN),
      'Mocha, no mocking': mocha(shape, 'none'),
      'mock.module': nodeTest(shape, 'node', ['--experimental-test-module-mocks']),
      esmock: nodeTest(shape, 'esmock'),
      Vitest: vitest(shape),
    }),
  });
  const target = (atMost) => (targets ? { atMost } : {});
  ratio('Mocha with Liveseam', 'Jest', target(0.5));
  ratio('node:test with Liveseam', 'node:test, no mocking', target(1.25));
  ratio('Jest with the plugin', 'Jest', target(1.1));
  return ratio;
}

export function warm() {
  const ratio = compareRunners(USUAL, { peers: true });
  ratio('Jest with the plugin and mock()', 'Jest');
  ratio('node:test with Liveseam', 'Vitest', { atMost: 0.7 });
  for (const peer of ['mock.module', 'esmock', 'Jest', 'Vitest', 'Mocha, no mocking'])
    ratio(peer, 'node:test, no mocking');

  const memory = compare({
    bare: peakMemory(USUAL, 'none', []),
    Liveseam: peakMemory(USUAL, 'liveseam', REGISTER),
  });
  memory('Liveseam', 'bare', { atMost: 1.2 });
}

export function cold() {
  const options = { emptyCache: true };
  const ratio = compare({
    'node:test with Liveseam': nodeTest(USUAL, 'liveseam', REGISTER, options),
    Jest: jest(USUAL, 'jest', [], options),
    'Jest with the plugin': jest(USUAL, 'jest', PLUGIN, options),
  });
  ratio('node:test with Liveseam', 'Jest', { atMost: 2 });
  ratio('Jest with the plugin', 'Jest', { atMost: 1.25 });
}

export const bottom = () => compareRunners({ ...USUAL, layer: LAYERS - 1 }, { targets: false });

export function large() {
  const shape = { ...USUAL, width: USUAL.width * 10, testFiles: 4 };
  compareRunners(shape, { targets: false });
  const one = (size) => timed(suite(size, 'liveseam', NODE_TEST), [...REGISTER, 'test/t0.test.js']);
  compare({ '200 modules': one(USUAL), '2,000 modules': one(shape) })('2,000 modules', '200 modules', {
    atMost: 12,
  });
  const memory = compare({
    '200 modules': peakMemory(USUAL, 'liveseam', REGISTER),
    '2,000 modules': peakMemory(shape, 'liveseam', REGISTER),
  });
  memory('2,000 modules', '200 modules', { atMost: 12 });
}
