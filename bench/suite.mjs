// Twenty test files that each import the top of the graph, mock one module and run ten tests, in one worker.
import { LAYERS, graphFiles, pathOf } from './graph.mjs';
import { createProject } from './measure.mjs';

const TOP = "import { weight } from '../src/index.js';";
const EXPORTS = "{ weight: 99, label: () => 'mock' }";
export const NODE_TEST = "import { it, mock as nodeMock } from 'node:test';";

export const USUAL = { width: 20, layer: LAYERS / 2, testFiles: 20 };
export const PLUGIN = ['liveseam/babel'];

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

/** `liveseam` is the folder of the package to install, if not this one. */
export function suite(
  { width, layer, testFiles, extension = '.js', liveseam },
  spelling,
  header = '',
  more = {},
) {
  const files = graphFiles(width);
  for (let file = 0; file < testFiles; file++) {
    files[`test/t${file}.test.js`] =
      `${header}\n${spellings[spelling](`../src/${pathOf(layer, file % width)}`)}
for (let n = 0; n < 10; n++) {
  it(\`case \${n}\`, () => {
    if (weight() !== ${spelling === 'none' ? 1 : 99}) throw new Error('wrong weight');
  });
}`;
  }
  const named = Object.entries(files).map(([file, source]) => [file.replace(/\.js$/, extension), source]);
  return createProject({ ...Object.fromEntries(named), ...more }, liveseam);
}

export function timed(project, args, { emptyCache } = {}) {
  return () => {
    if (emptyCache) project.clearCaches();
    return { ms: project.node(args).ms };
  };
}

export function nodeTest(shape, spelling, flags = [], options) {
  return timed(suite(shape, spelling, NODE_TEST), [...flags, '--test', '--test-concurrency=1'], options);
}

export function mocha(shape, spelling, flags = [], options) {
  const project = suite(shape, spelling);
  return timed(project, [...flags, project.bin('mocha')], options);
}

export function jest(shape, spelling, plugins, options) {
  const project = suite(shape, spelling, '', {
    'package.json': { jest: { cacheDirectory: '<rootDir>/node_modules/.cache/jest' } },
    'babel.config.json': { presets: [['@babel/preset-env', { targets: { node: 'current' } }]], plugins },
  });
  return timed(project, [project.bin('jest'), '--runInBand'], options);
}

/** The same modules as TypeScript, whose paths end in .js as tsc asks. */
export function jestWith(shape, transformer, { isWrapped }) {
  const config = JSON.stringify({
    cacheDirectory: '<rootDir>/node_modules/.cache/jest',
    transform: { '\\.ts$': transformer },
    moduleNameMapper: { '^(\\..*)\\.js$': '$1' },
  });
  const compilerOptions = { module: 'commonjs', target: 'es2022', isolatedModules: true };
  const project = suite({ ...shape, extension: '.ts' }, 'jest', '', {
    'package.json': {},
    'tsconfig.json': { compilerOptions },
    'jest.config.js': `module.exports = ${isWrapped ? `require('liveseam/jest').withLiveseam(${config})` : config};`,
  });
  return timed(project, [project.bin('jest'), '--runInBand']);
}

/** `reuseWorkers` adds the plugin with that option, and `setUp` is the text of a set-up file. */
export function vitest(shape, spelling, { test = {}, reuseWorkers, setUp, ...options } = {}) {
  const hasPlugin = spelling === 'liveseam' || reuseWorkers;
  const plugins = hasPlugin ? `[liveseam(${JSON.stringify({ reuseWorkers })})]` : '[]';
  const project = suite(shape, spelling, spelling === 'vitest' ? '' : "import { it } from 'vitest';", {
    ...(setUp && { 'set-up.js': setUp }),
    'vitest.config.js': `${hasPlugin ? "import { liveseam } from 'liveseam/vite';" : ''}
export default { plugins: ${plugins}, test: ${JSON.stringify({ ...test, setupFiles: setUp && './set-up.js' })} };`,
  });
  return timed(project, [project.bin('vitest'), 'run', '--maxWorkers=1'], options);
}

export function peakMemory(shape, spelling, flags) {
  const report =
    'process.on("exit", () => console.log(JSON.stringify({ MB: process.resourceUsage().maxRSS / 1024 })));';
  const project = suite(shape, spelling, `${NODE_TEST}\n${report}`);
  return () => project.figures([...flags, 'test/t0.test.js']);
}
