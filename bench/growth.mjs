// A whole warm run of one test file that grows tenfold in one direction.
import { compare, createProject, REGISTER } from './measure.mjs';

const each = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const lines = (count, line) => each(count, line).join('\n');
const modules = (count, source = (n) => `export const a${n} = () => 0;`) =>
  Object.fromEntries(each(count, (n) => [`m${n}.js`, source(n)]));
const sumOf = (count) => `[${each(count, (n) => `a${n}()`)}].reduce((sum, one) => sum + one)`;
const importsOf = (count) => lines(count, (n) => `import { a${n} } from './m${n}.js';`);
const mockOf = (n) => `mock('./m${n}.js', () => ({ a${n}: () => 1 }));`;

const throughBarrel = (count, line) => ({
  ...modules(count),
  'barrel.js': lines(count, line),
  head: `import { ${each(count, (n) => `a${n}`)} } from './barrel.js';\n${mockOf(0)}`,
  check: `${sumOf(count)} === 1`,
});

/** Each gives the files, the test file's `head`, and a `check` that holds only if the mocks applied. */
const SHAPES = {
  imports: (count) => ({
    ...modules(count),
    head: `${importsOf(count)}\n${mockOf(0)}`,
    check: `${sumOf(count)} === 1`,
  }),
  mocks: (count) => ({
    ...modules(count),
    head: `${importsOf(count)}\n${lines(count, mockOf)}`,
    check: `${sumOf(count)} === ${count}`,
  }),
  'barrel entries': (count) => throughBarrel(count, (n) => `export { a${n} } from './m${n}.js';`),
  'stars in a barrel': (count) => throughBarrel(count, (n) => `export * from './m${n}.js';`),
};

const testFile = (head, check, header) => `${header}
import { mock } from 'liveseam';
${head}
it('works', () => {
  if (!(${check})) throw new Error('a mock did not apply');
  process.stdout.write('\\n' + JSON.stringify({ MB: process.resourceUsage().maxRSS / 1024 }) + '\\n');
});`;

const JEST_FILES = {
  'package.json': { jest: { cacheDirectory: '<rootDir>/node_modules/.cache/jest' } },
  'babel.config.json': {
    plugins: ['liveseam/babel', '@babel/plugin-transform-modules-commonjs'],
    compact: false,
  },
};

const RUNNERS = {
  'node:test': { header: "import { it } from 'node:test';", args: () => [...REGISTER, 'a.test.js'] },
  Mocha: { args: (project) => [...REGISTER, project.bin('mocha'), 'a.test.js'] },
  Jest: { files: JEST_FILES, args: (project) => [project.bin('jest'), '--runInBand'] },
};

function runOf({ head, check, ...files }, { header = '', files: config, args }) {
  const project = createProject({ ...files, ...config, 'a.test.js': testFile(head, check, header) });
  return () => {
    const started = performance.now();
    const { MB } = project.figures(args(project));
    return { ms: performance.now() - started, MB };
  };
}

export function growth() {
  for (const [what, shape] of Object.entries(SHAPES)) {
    for (const [name, runner] of Object.entries(RUNNERS)) {
      const [small, large] = [200, 2000].map((count) => `${name}, ${count} ${what}`);
      const ratio = compare({ [small]: runOf(shape(200), runner), [large]: runOf(shape(2000), runner) });
      for (const key of ['ms', 'MB']) ratio(large, small, { key, atMost: 12 });
    }
  }
}
