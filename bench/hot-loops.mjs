// What one call through an import costs, once the engine has optimised the loop around it.
import { graphFiles, pathOf } from './graph.mjs';
import { compare, createProject, print, REGISTER } from './measure.mjs';

// The cheapest body, so that it hides nothing of the lookup. A sum would overflow, and V8 would then pick at
// random between fast and slow code, with or without Liveseam.
const MIX = 'function mix(a, b) { return a ^ b; }';

// Something is patched, but in another module.
const SPIED = `import { spyOn } from 'liveseam';\nimport * as other from './src/${pathOf(0, 0)}';\nspyOn(other, 'label');`;

// A suite that may undo assignments gets a proxy for a namespace, and one with Sinon does so under Vitest too.
const WITH_PROXIES = `${SPIED}\nimport { restoreAll } from 'liveseam';\nimport sinon from 'sinon';\nvoid [restoreAll, sinon];`;

const loop = (call) => `function run(count) {
  let total = 0;
  for (let n = 0; n < count; n++) total = ${call}(total, n);
  return total;
}`;

const LOOPS = {
  'math.js': `export ${MIX}`,
  'barrel.js': "export * as math from './math.js';",
  'named.js': `import { mix } from './math.js';\nexport ${loop('mix')}`,
  'member.js': `import * as math from './math.js';\nexport ${loop('math.mix')}`,
  'passed-on.js': `import { math } from './barrel.js';\nexport ${loop('math.mix')}`,
  'own.js': `export ${MIX}\nexport ${loop('mix')}`,
};

const timeLoop = (file, count, before = '') => `import './src/index.js';
import { run } from './${file}';
${before}
for (let n = 0; n < 20; n++) run(100_000);
// The best of several, since a busy neighbour can only slow a loop down.
const times = Array.from({ length: 9 }, () => {
  const started = performance.now();
  if (run(${count}) === 0.5) throw new Error('unreachable');
  return performance.now() - started;
});
${print(`{ 'ns a call': Math.min(...times) * 1e6 / ${count} }`)}`;

function natively(file, { isOurs, files } = {}) {
  const main = timeLoop(file, 1e8, isOurs ? SPIED : '');
  const project = createProject({ ...graphFiles(20), ...LOOPS, ...files, 'main.js': main });
  return () => project.figures([...(isOurs ? REGISTER : []), 'main.js']);
}

function underVitest(file, { isOurs, before = SPIED } = {}) {
  const project = createProject({
    ...graphFiles(20),
    ...LOOPS,
    'loop.test.js': `import { it } from 'vitest';\n${timeLoop(file, 5e6, isOurs ? before : '')}\nit('ran', () => {});`,
    ...(isOurs && {
      'vitest.config.js':
        "import { liveseam } from 'liveseam/vite';\nexport default { plugins: [liveseam()] };",
    }),
  });
  return () => project.figures([project.bin('vitest'), 'run']);
}

function underJest(file, { isOurs, before = SPIED } = {}) {
  const project = createProject({
    ...graphFiles(20),
    ...LOOPS,
    'package.json': { jest: {} },
    'babel.config.json': {
      presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
      plugins: isOurs ? ['liveseam/babel'] : [],
    },
    'loop.test.js': `${timeLoop(file, 2e7, isOurs ? before : '')}\nit('ran', () => {});`,
  });
  return () => project.figures([project.bin('jest'), '--runInBand']);
}

const OURS = { isOurs: true };
const TARGET = { atMost: 1.5 };

export function hotLoop() {
  const ratio = compare({
    'a native import': natively('named.js'),
    'a plain namespace read': natively('member.js'),
    'a plain read through export * as': natively('passed-on.js'),
    'an imported function': natively('named.js', OURS),
    'an own export': natively('own.js', OURS),
    'a call through import *': natively('member.js', OURS),
    'a call through export * as': natively('passed-on.js', OURS),
    Vitest: underVitest('named.js'),
  });
  for (const ours of ['an imported function', 'an own export', 'a call through import *']) {
    ratio(ours, 'a plain namespace read', TARGET);
    ratio(ours, 'a native import');
    ratio(ours, 'Vitest', { atMost: 1 });
  }
  ratio('a call through export * as', 'a plain read through export * as', TARGET);
}

function compareWithPlain(name, run) {
  const plain = `${name}, no plugin`;
  compare({ [plain]: run({}), [name]: run(OURS) })(name, plain, TARGET);
}

export function hotLoopUnderVitest() {
  compareWithPlain('ns.name()', (options) => underVitest('member.js', options));
  compareWithPlain('ns.name(), with proxies', (options) =>
    underVitest('member.js', { ...options, before: WITH_PROXIES }),
  );
  compareWithPlain('through export * as', (options) => underVitest('passed-on.js', options));
}

export function hotLoopInCommonJs() {
  const files = {
    'math.cjs': `exports.mix = ${MIX};`,
    'required.cjs': `const math = require('./math.cjs');\nexports.run = ${loop('math.mix')};`,
  };
  compareWithPlain('ns.name(), required', (options) => natively('required.cjs', { ...options, files }));
  compareWithPlain('ns.name(), converted by Babel', (options) => underJest('member.js', options));
  compareWithPlain('ns.name(), converted by Babel, with proxies', (options) =>
    underJest('member.js', { ...options, before: WITH_PROXIES }),
  );
  compareWithPlain('through export * as, converted by Babel', (options) =>
    underJest('passed-on.js', options),
  );
}
