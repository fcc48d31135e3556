// Test files that share a process: Mocha loads them all before it runs any test.
// @also-on node-24
const {
  REGISTER,
  createProject,
  expectSuccess,
  mochaArgs,
  withoutExperimentalNotices,
} = require('../support');

const testFile = (head, body) => `
  import { deepStrictEqual as eq } from 'node:assert';
  import { mock, spyOn, unmock } from 'liveseam';
  ${head}
  it('passes', async () => { ${body} });`;

const commonJsTestFile = (head, body) => `
  const { deepStrictEqual: eq } = require('node:assert');
  const { mock } = require('liveseam');
  ${head}
  it('passes', async () => { ${body} });`;

const mockSky = (value, file = './sky.js') => `mock('${file}', () => ({ sky: () => '${value}' }));`;
const IMPORT_REPORT = "import { atLoad, report } from './report.js';";
const sees = (value) => `eq([atLoad, report()], ['${value}', '${value}']);`;

const MODULES = {
  'sky.js': "export const sky = () => 'real';",
  'report.js': "import { sky } from './sky.js'; export const atLoad = sky(), report = () => sky();",
};

/** Runs the test files forwards and backwards, and gives what each run printed. */
async function passInBothOrders(files, flags = []) {
  const project = createProject({ ...MODULES, ...files });
  const tests = Object.keys(files).filter((name) => name.includes('.test.'));
  const outputs = [];
  for (const order of [tests, tests.toReversed()]) {
    const args = mochaArgs(project, [...flags, ...order]);
    const { stdout, stderr } = expectSuccess(await project.node(args));
    expect(stdout).toContain(`${tests.length} passing`);
    expect(withoutExperimentalNotices(stderr)).toBe('');
    outputs.push(stdout);
  }
  return outputs;
}

test.concurrent('each file sees its own mock, also in values computed at load, or the real module', () =>
  passInBothOrders({
    'a.test.js': testFile(IMPORT_REPORT + mockSky('a'), sees('a')),
    'b.test.js': testFile(
      `${IMPORT_REPORT} import * as weather from './sky.js';`,
      `${sees('real')}
      const spy = spyOn(weather, 'sky').mockReturnValue('spy');
      eq(report(), 'spy');
      spy.mockRestore();
      eq(report(), 'real');`,
    ),
    'c.test.js': testFile(IMPORT_REPORT + mockSky('c'), sees('c')),
  }),
);

test.concurrent('only the modules that lead to a mock load again', async () => {
  const announce = (name) => `console.log('loaded ${name}');`;
  const head = "import './top.js';";
  const outputs = await passInBothOrders({
    'top.js': `import './report.js'; import './aside.js'; import './aside.cjs'; import 'pack'; ${announce('top')}`,
    'aside.js': announce('aside'),
    'aside.cjs': announce('commonjs'),
    'node_modules/pack/index.js': announce('package'),
    'a.test.js': testFile(head + mockSky('a'), ''),
    'b.test.js': testFile(head, ''),
    'c.test.js': testFile(head + mockSky('c'), ''),
    'd.test.js': testFile(head, ''),
  });
  for (const output of outputs) {
    expect(output.match(/(?<=loaded )\w+/g).sort()).toEqual([
      'aside',
      'commonjs',
      'package',
      'top',
      'top',
      'top',
    ]);
  }
});

test.concurrent("a module is read once for all files' copies, and again when it changes", async () => {
  const edit = `(await import('node:fs')).appendFileSync('report.js', "console.log('edited');");`;
  const project = createProject({
    ...MODULES,
    'loader.mjs': `import { writeSync } from 'node:fs';
      export function load(url, context, next) {
        if (url.includes('/report.js')) writeSync(1, 'read\\n');
        return next(url, context);
      }`,
    'preload.mjs': "import { register } from 'node:module'; register('./loader.mjs', import.meta.url);",
    'a.test.js': testFile(IMPORT_REPORT + mockSky('a'), sees('a')),
    'b.test.js': testFile(IMPORT_REPORT + mockSky('b') + edit, sees('b')),
    'c.test.js': testFile(IMPORT_REPORT + mockSky('c'), sees('c')),
  });
  const args = mochaArgs(project, ['*.test.js'], ['--import', './preload.mjs', ...REGISTER]);
  const { stdout } = expectSuccess(await project.node(args));
  expect(stdout.match(/^(read|edited)$/gm)).toEqual(['read', 'read', 'edited']);
});

test.concurrent('a computed import() or require() sees the mock of the file that led to it', () => {
  const head = "import { load } from './plugins.js'; import legacy from './plugins.cjs';";
  const mocks = (value) => mockSky(value) + mockSky(value, './sky.cjs');
  const body = (value) => `
    const { atLoad, report } = await load('report');
    ${sees(value)}
    eq([(await load('sky')).sky(), legacy.load('report').atLoad], ['${value}', '${value}']);`;
  return passInBothOrders({
    'plugins.js': 'export const load = (name) => import(`./${name}.js`);',
    'plugins.cjs': 'exports.load = (name) => require(`./${name}.cjs`);',
    'sky.cjs': "exports.sky = () => 'real';",
    'report.cjs': "exports.atLoad = require('./sky.cjs').sky();",
    'a.test.js': testFile(head + mocks('a'), body('a')),
    'b.test.js': testFile(head, body('real')),
    'c.test.js': testFile(head + mocks('c'), body('c')),
  });
});

test.concurrent('a package that `include` names is loaded again for its mocks', () => {
  const head = "import { atLoad, report } from 'pack/report.js';";
  return passInBothOrders({
    'babel.config.json': { plugins: [['liveseam/babel', { include: ['node_modules/pack/**'] }]] },
    'node_modules/pack/package.json': { type: 'module' },
    'node_modules/pack/sky.js': MODULES['sky.js'],
    'node_modules/pack/report.js': MODULES['report.js'],
    'a.test.js': testFile(head + mockSky('a', 'pack/sky.js'), sees('a')),
    'b.test.js': testFile(head, sees('real')),
  });
});

test.concurrent('CommonJS test files are kept apart, from each other and from ES modules', () => {
  const head = "const { atLoad, report } = require('./report.cjs');";
  return passInBothOrders({
    'sky.cjs': "exports.sky = () => 'real';",
    'report.cjs':
      "const { sky } = require('./sky.cjs'); exports.atLoad = sky(); exports.report = () => sky();",
    'a.test.cjs': commonJsTestFile(head + mockSky('a', './sky.cjs'), sees('a')),
    'b.test.cjs': commonJsTestFile(head, sees('real')),
    'c.test.js': testFile(IMPORT_REPORT.replace('.js', '.cjs') + mockSky('c', './sky.cjs'), sees('c')),
    'd.test.cjs': commonJsTestFile(
      mockSky('d'),
      `const { atLoad, report } = await import('./report.js'); ${sees('d')}`,
    ),
  });
});

test.concurrent.each(['--require', '--file'])('a set-up file given with %s mocks for every file', (flag) =>
  passInBothOrders(
    {
      'set-up.js': `import { mock } from 'liveseam'; ${mockSky('set-up')}`,
      'a.test.js': testFile(IMPORT_REPORT, sees('set-up')),
      'b.test.js': testFile(IMPORT_REPORT + mockSky('b'), sees('b')),
      'c.test.js': testFile(`${IMPORT_REPORT} unmock('./sky.js');`, sees('real')),
    },
    [flag, './set-up.js'],
  ),
);

test.concurrent("Mocha shows a test file's own error, not the one that sent it to import()", async () => {
  const project = createProject({
    'babel.config.json': { presets: ['@babel/preset-typescript'] },
    'a.test.js': "throw new Error('my own mistake'); export {};",
    'b.test.ts': "throw new Error('my own mistake' as string); export {};",
  });
  for (const file of ['a.test.js', 'b.test.ts'])
    expect((await project.node(mochaArgs(project, [file]))).stderr).toContain('my own mistake');
});
