// What a long run keeps. Each runner keeps something of each test itself, so that is measured too, and taken off.
import { compare, createProject, REGISTER } from './measure.mjs';

const TESTS = 100_000;

const suite = (imports, after, body) => `${imports}
const heapNow = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed);
const heap = heapNow();
let ran = 0;
const test = async () => { ${body} ran++; };
describe('many', () => {
  for (let n = 0; n < ${TESTS}; n++) it('test ' + n, test);
  ${after}(() => {
    if (ran !== ${TESTS}) throw new Error('not all tests ran');
    process.getBuiltinModule('node:fs').writeFileSync('figures.json', JSON.stringify({ 'MB kept': (heapNow() - heap) / 2 ** 20 }));
  });
});`;

const RUNNERS = {
  Mocha: {
    afterAll: 'after',
    args: ({ bin }) => [...REGISTER, bin('mocha'), '--reporter=min', '--timeout=60000', 'many.test.js'],
  },
  'node:test': {
    imports: "import { after, describe, it } from 'node:test';",
    afterAll: 'after',
    args: () => [...REGISTER, '--test-reporter=dot', 'many.test.js'],
  },
  Jest: {
    afterAll: 'afterAll',
    files: {
      'babel.config.json': { plugins: ['liveseam/babel', '@babel/plugin-transform-modules-commonjs'] },
      'jest.config.json': { verbose: false, testTimeout: 60_000 },
    },
    type: 'commonjs',
    args: ({ bin }) => [bin('jest'), '--runInBand'],
  },
  Vitest: {
    imports: "import { afterAll, describe, it } from 'vitest';",
    afterAll: 'afterAll',
    files: {
      'vitest.config.js': `import liveseam from 'liveseam/vite';
export default { plugins: [liveseam()], test: { execArgv: ['--expose-gc'], reporters: [{}] } };`,
    },
    args: ({ bin }) => [bin('vitest'), 'run'],
  },
};

function contender({ imports = '', afterAll, files, type = 'module', args }, autoRestore, body) {
  const project = createProject({
    ...files,
    'package.json': { type, liveseam: { autoRestore } },
    'many.test.js': suite(`${imports} import { fn } from 'liveseam';`, afterAll, body),
  });
  return () => {
    project.node(['--expose-gc', ...args(project)]);
    return JSON.parse(project.read('figures.json'));
  };
}

export function memory() {
  for (const [name, runner] of Object.entries(RUNNERS)) {
    const withMocks = contender(runner, true, 'fn()(new Array(100).fill(ran));');
    const empty = contender(runner, false, '');
    compare({
      [`${name}, target under 5 MB more`]() {
        const [ours, own] = [withMocks()['MB kept'], empty()['MB kept']];
        return { 'MB more': ours - own, 'MB kept by the runner with empty tests': own };
      },
    });
  }
}
