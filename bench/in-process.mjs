// Work inside one test process. Each script times itself and prints its figures.
import { graphFiles, pathOf } from './graph.mjs';
import { compare, createProject, print, REGISTER } from './measure.mjs';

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
  for (const key of ['ms', 'MB kept', 'MB peak']) ratio('importWith', 'esmock', { key });
}
