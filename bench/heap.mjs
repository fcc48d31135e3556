// The heap that a shared process keeps: for each test file, and for each run of Mocha's watcher.
import { transformSync } from '@babel/core';
import { graphFiles, LAYERS } from './graph.mjs';
import { compare, createProject, print, REGISTER } from './measure.mjs';
import { suite, USUAL } from './suite.mjs';

const FILES = 50;
const WATCHED_FILES = 10;
const RERUNS = 10;

/** 300 modules and their index. The last layer imports one more module, so a mock of that makes a copy of them all. */
function graphOverOneModule() {
  const files = { ...graphFiles(30), 'src/bottom.js': 'export const least = 1;' };
  for (const file of Object.keys(files).filter((each) => each.includes(`layer${LAYERS - 1}/`)))
    files[file] = `import { least } from '../bottom.js';${files[file].replace('max(1, ', 'max(least')}`;
  return files;
}

const testOf = (weight) =>
  `it('weighs', () => { if (weight() !== ${weight}) throw new Error('wrong weight'); });`;

function testFiles(count, sourceOf) {
  return Object.fromEntries(Array.from({ length: count }, (_, n) => [`test/t${n}.test.js`, sourceOf(n)]));
}

/** A reporter that notes the heap after each run, and types "rs" to the watcher until it has had enough runs. */
const reporter = (runs) => `const heaps = [];
module.exports = function (runner) {
  runner.once('end', () => setImmediate(afterRun, runner.failures));
};
async function afterRun(failures) {
  if (failures > 0) process.exit(1);
  // Some objects are freed only by a callback that runs after the first collection.
  gc();
  await new Promise((resolve) => setTimeout(resolve, 10));
  gc();
  if (heaps.push(process.memoryUsage().heapUsed / 2 ** 20) < ${runs}) return process.stdin.emit('data', 'rs');
  ${print('{ heaps }')}
  process.exit();
}`;

/** Returns a function that runs Mocha with these arguments, and gives the heap after each of its runs, in MB. */
function mochaOver(files, flags, runs = 1) {
  const project = createProject({ ...files, 'node_modules/heap-reporter/index.js': reporter(runs) });
  const command = [project.bin('mocha'), '--reporter', `${project.root}/node_modules/heap-reporter`];
  return (...args) => project.figures(['--expose-gc', ...flags, ...command, ...args]).heaps;
}

const COPYING_HOOK = `import { registerHooks } from 'node:module';
registerHooks({
  resolve(specifier, context, next) {
    const resolved = next(specifier, context);
    const query = /\\?copy=\\d+/.exec(context.parentURL)?.[0];
    return query ? { ...resolved, url: resolved.url + query } : resolved;
  },
});`;

export function heapOfCopies() {
  function contender(flags, sourceOf) {
    const files = { ...graphOverOneModule(), ...testFiles(FILES, sourceOf), 'copying.js': COPYING_HOOK };
    const run = mochaOver(files, flags);
    return () => {
      const [[all], [one]] = [run(), run('test/t0.test.js')];
      return { MB: all, 'MB for each further file': (all - one) / (FILES - 1) };
    };
  }
  const ratio = compare({
    Liveseam: contender(
      REGISTER,
      (n) => `import { mock } from 'liveseam';
import { weight } from '../src/index.js';
mock('../src/bottom.js', () => ({ least: ${n + 2} }));
${testOf(n + 2)}`,
    ),
    "Node's copies": contender(
      ['--import', './copying.js'],
      (n) => `import { weight } from '../src/index.js?copy=${n}';\n${testOf(1)}`,
    ),
  });
  ratio('Liveseam', "Node's copies", { atMost: 1.4 });
}

export function heapOfWatcher() {
  const toCommonJs = (source) =>
    transformSync(source, { configFile: false, plugins: ['@babel/plugin-transform-modules-commonjs'] }).code;
  const graph = Object.entries(graphOverOneModule()).map(([file, source]) => [file, toCommonJs(source)]);
  function contender(flags, sourceOf) {
    const files = { ...Object.fromEntries(graph), ...testFiles(WATCHED_FILES, sourceOf), 'package.json': {} };
    const run = mochaOver(files, flags, 2 + RERUNS);
    return () => {
      // The first two runs also load and warm up code that the later ones share.
      const heaps = run('--watch').slice(1);
      return { 'MB for each run': (heaps.at(-1) - heaps[0]) / RERUNS };
    };
  }
  const TOP = "const { weight } = require('../src/index.js');";
  compare({
    'Liveseam, target under 3 MB': contender(
      REGISTER,
      (n) => `const { mock } = require('liveseam');
${TOP}
mock('../src/bottom.js', () => ({ least: ${n + 2} }));
${testOf(n + 2)}`,
    ),
    'Mocha alone, with no mocks': contender([], () => `${TOP}\n${testOf(1)}`),
  });
}

/** The suite of `suite.mjs`, with more files. A set-up file prints the worker's heap as each file starts. */
export function heapOfReusedWorker() {
  const project = suite({ ...USUAL, testFiles: FILES }, 'vitest', '', {
    'heap.js': `gc();\n${print('{ MB: process.memoryUsage().heapUsed / 2 ** 20 }')}`,
    'vitest.config.js': `import { liveseam } from 'liveseam/vite';
export default { plugins: [liveseam({ reuseWorkers: true })], test: { setupFiles: './heap.js', execArgv: ['--expose-gc'] } };`,
  });
  compare({
    reuseWorkers() {
      const { stdout } = project.node([project.bin('vitest'), 'run', '--maxWorkers=1']);
      // The first file loads what the later ones share.
      const heaps = stdout
        .match(/^\{.*\}$/gm)
        .map((line) => JSON.parse(line).MB)
        .slice(1);
      return { 'MB for each further file': (heaps.at(-1) - heaps[0]) / (heaps.length - 1) };
    },
  });
}
