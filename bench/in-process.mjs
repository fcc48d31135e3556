// Work inside one test process. Each script times itself and prints its figures.
import { graphFiles, pathOf } from './graph.mjs';
import { compare, createProject } from './measure.mjs';

const REGISTER = ['--import', 'liveseam/register'];
const print = (figures) => `process.stdout.write('\\n' + JSON.stringify(${figures}) + '\\n');`;

const loop = (call) => `export function run(count) {
  let total = 0;
  for (let n = 0; n < count; n++) total = ${call}(total, n);
  return total;
}`;

const timeLoop = (file, count, before = '') => `import './src/index.js';
import { run } from './${file}.js';
${before}
for (let n = 0; n < 20; n++) run(100_000);
// The best of several, since a busy neighbour can only slow a loop down.
const times = Array.from({ length: 9 }, () => {
  const started = performance.now();
  if (run(${count}) === 0.5) throw new Error('unreachable');
  return performance.now() - started;
});
${print(`{ 'ns a call': Math.min(...times) * 1e6 / ${count} }`)}`;

export function hotLoop() {
  // The cheapest body, so that it hides nothing of the lookup. A sum would overflow, and V8 would then pick at
  // random between fast and slow code, with or without Liveseam.
  const MIX = 'export function mix(a, b) { return a ^ b; }';
  // Something is patched, but in another module.
  const spied = `import { spyOn } from 'liveseam';\nimport * as other from './src/${pathOf(0, 0)}';\nspyOn(other, 'label');`;
  const project = createProject({
    ...graphFiles(20),
    'math.js': MIX,
    'named.js': `import { mix } from './math.js';\n${loop('mix')}`,
    'member.js': `import * as math from './math.js';\n${loop('math.mix')}`,
    'own.js': `${MIX}\n${loop('mix')}`,
    'bare-named.js': timeLoop('named', 1e8),
    'bare-member.js': timeLoop('member', 1e8),
    'ours-named.js': timeLoop('named', 1e8, spied),
    'ours-own.js': timeLoop('own', 1e8, spied),
    'ours-member.js': timeLoop('member', 1e8, spied),
    'loop.test.js': `import { it } from 'vitest';\n${timeLoop('named', 5e6)}\nit('ran', () => {});`,
  });
  const running =
    (...args) =>
    () =>
      project.figures(args);
  const ratio = compare({
    'a native import': running('bare-named.js'),
    'a plain namespace read': running('bare-member.js'),
    'an imported function': running(...REGISTER, 'ours-named.js'),
    'an own export': running(...REGISTER, 'ours-own.js'),
    'a call through import *': running(...REGISTER, 'ours-member.js'),
    Vitest: running(project.bin('vitest'), 'run'),
  });
  for (const ours of ['an imported function', 'an own export', 'a call through import *']) {
    ratio(ours, 'a plain namespace read', { atMost: 1.5 });
    ratio(ours, 'a native import');
    ratio(ours, 'Vitest', { atMost: 1 });
  }
}

const SERVICE = {
  'db.js': "export const query = () => 'real';",
  'format.js': 'export const format = (value) => value;',
  'repo.js': "import { query } from './db.js';\nexport const find = () => query();",
  'service.js':
    "import { format } from './format.js';\nimport { find } from './repo.js';\nexport const run = () => format(find());",
};

/** `body` must set `got` to what the code under test gives while `n` is mocked in. */
const thousandTimes = (body, count = 1000) => `
globalThis.gc();
const [started, heap] = [performance.now(), process.memoryUsage().heapUsed];
for (let n = 0; n < ${count}; n++) {
  let got;
  ${body}
  if (got !== n) throw new Error('the mock did not apply');
}
const ms = (performance.now() - started) * 1000 / ${count};
globalThis.gc();
${print("{ ms, 'MB kept': (process.memoryUsage().heapUsed - heap) / 2 ** 20, 'MB peak': process.resourceUsage().maxRSS / 1024 }")}`;

export function swapping() {
  const leaf = `./src/${pathOf(9, 0)}`;
  const files = graphFiles(20);
  // Read at call time, as an in-place mock needs.
  files['src/index.js'] += `import { label } from './${pathOf(9, 0)}';\nexport const run = () => label();`;
  const exports = '{ weight: 1, label: () => n }';
  const project = createProject({
    ...files,
    'ours.js': `import { mock } from 'liveseam';\nimport { run } from './src/index.js';
${thousandTimes(`const handle = mock('${leaf}', () => (${exports})); got = run(); handle.restore();`)}`,
    // Reloading is timed for a tenth of the rounds, and scaled.
    'theirs.js': `import esmock from 'esmock';
${thousandTimes(`got = (await esmock('./src/index.js', {}, { '${leaf}': ${exports} })).run();`, 100)}`,
  });
  const jest = createProject({
    ...files,
    'package.json': { jest: {} },
    'babel.config.json': { plugins: ['@babel/plugin-transform-modules-commonjs'] },
    'swap.test.js': `it('swaps', () => {
${thousandTimes(`jest.resetModules(); jest.doMock('${leaf}', () => (${exports})); got = require('./src/index.js').run();`, 100)}
});`,
  });
  const ratio = compare({
    Liveseam: () => project.figures(['--expose-gc', ...REGISTER, 'ours.js']),
    esmock: () => project.figures(['--expose-gc', 'theirs.js']),
    'jest.resetModules': () => jest.figures(['--expose-gc', jest.bin('jest'), '--runInBand']),
  });
  for (const peer of ['esmock', 'jest.resetModules']) ratio(peer, 'Liveseam', { atLeast: 100 });
}

export function freshCopies() {
  const mocks = "{ './db.js': { query: () => n } }";
  const project = createProject({
    ...SERVICE,
    'ours.js': `import { importWith } from 'liveseam';${thousandTimes(`got = (await importWith('./service.js', ${mocks})).run();`)}`,
    'theirs.js': `import esmock from 'esmock';${thousandTimes(`got = (await esmock('./service.js', {}, ${mocks})).run();`)}`,
  });
  const ratio = compare({
    importWith: () => project.figures(['--expose-gc', ...REGISTER, 'ours.js']),
    esmock: () => project.figures(['--expose-gc', 'theirs.js']),
  });
  for (const key of ['ms', 'MB kept', 'MB peak']) ratio('importWith', 'esmock', { key, atMost: 1 });
}
