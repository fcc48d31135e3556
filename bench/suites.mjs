// Whole runs of the suite, under one runner against another.
import { LAYERS } from './graph.mjs';
import { compare, REGISTER } from './measure.mjs';
import { buildRelease } from './release.mjs';
import {
  jest,
  jestWith,
  mocha,
  NODE_TEST,
  nodeTest,
  peakMemory,
  PLUGIN,
  suite,
  timed,
  USUAL,
  vitest,
} from './suite.mjs';

function compareRunners(shape, { peers, targets = {} }) {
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
      Vitest: vitest(shape, 'vitest'),
    }),
  });
  ratio('Mocha with Liveseam', 'Jest', { atMost: targets.mocha });
  ratio('node:test with Liveseam', 'node:test, no mocking', { atMost: targets.nodeTest });
  ratio('Jest with the plugin', 'Jest', { atMost: targets.jest });
  return ratio;
}

export function warm() {
  const ratio = compareRunners(USUAL, { peers: true, targets: { mocha: 0.45, nodeTest: 1.35, jest: 1.1 } });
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

export function coldAgainstRelease() {
  const options = { emptyCache: true };
  const hosts = {
    'node:test': (shape) => nodeTest(shape, 'liveseam', REGISTER, options),
    Mocha: (shape) => mocha(shape, 'liveseam', REGISTER, options),
    Jest: (shape) => jest(shape, 'jest', PLUGIN, options),
    Vitest: (shape) => vitest(shape, 'liveseam', options),
  };
  const released = { ...USUAL, liveseam: buildRelease() };
  for (const [host, run] of Object.entries(hosts)) {
    const before = `${host}, released`;
    compare({ [host]: run(USUAL), [before]: run(released) })(host, before, { atMost: 1.1 });
  }
}

export function transformers() {
  for (const name of ['ts-jest', '@swc/jest']) {
    const wrapped = `withLiveseam over ${name}`;
    compare({
      [name]: jestWith(USUAL, name, { isWrapped: false }),
      [wrapped]: jestWith(USUAL, name, { isWrapped: true }),
    })(wrapped, name, { atMost: 1.15 });
  }
}

function compareUnderVitest(layer, targets = {}) {
  const shape = { ...USUAL, layer };
  const shared = { test: { isolate: false } };
  const ratio = compare({
    'vi.mock': vitest(shape, 'vitest'),
    Liveseam: vitest(shape, 'liveseam'),
    'Liveseam, isolate: false': vitest(shape, 'liveseam', shared),
    'no mocks, isolate: false': vitest(shape, 'none', shared),
  });
  ratio('Liveseam, isolate: false', 'vi.mock', { atMost: targets.shared });
  ratio('Liveseam', 'vi.mock', { atMost: targets.isolated });
  ratio('no mocks, isolate: false', 'vi.mock');
}

/** The suite keeps its `vi.mock` calls. */
export function reuseWorkers() {
  const setUp = "import { vi } from 'vitest';\nvi.resetModules();";
  const ratio = compare({
    Vitest: vitest(USUAL, 'vitest'),
    reuseWorkers: vitest(USUAL, 'vitest', { reuseWorkers: true }),
    'vi.resetModules()': vitest(USUAL, 'vitest', { test: { isolate: false }, setUp }),
  });
  ratio('reuseWorkers', 'Vitest', { atMost: 0.3 });
  ratio('reuseWorkers', 'vi.resetModules()', { atMost: 1.2 });
  ratio('vi.resetModules()', 'Vitest');
}

export const vitestTop = () => compareUnderVitest(0, { shared: 0.3, isolated: 1.1 });
export const vitestMiddle = () => compareUnderVitest(LAYERS / 2);
export const vitestBottom = () => compareUnderVitest(LAYERS - 1);

export const bottom = () => compareRunners({ ...USUAL, layer: LAYERS - 1 }, { targets: { mocha: 0.7 } });

export function large() {
  const shape = { ...USUAL, width: USUAL.width * 10, testFiles: 4 };
  compareRunners(shape, {});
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
