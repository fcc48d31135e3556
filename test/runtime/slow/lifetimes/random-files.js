// Random test files that mock the same few modules in every way, and print what they see.
const { createChance } = require('../../../support/chance');

const LIBRARY = {
  'lib/db.js': "export const query = () => 'real';",
  'lib/repo.js': "import { query } from './db.js'; export const atLoad = query(), read = () => query();",
  'lib/app.js': "export * from './repo.js';",
  'lib/late.js': "import { query } from './db.js'; export const atLoad = query();",
  'lib/above.js': "import { read } from './app.js'; export const atLoad = read();",
  'lib/lazy.js': "export const loadLater = () => import('./later.js');",
  'lib/later.js': "import { query } from './db.js'; export const atLoad = query();",
  'lib/where.js': "import { EOL } from 'node:os'; export const atLoad = JSON.stringify(EOL);",
  'lib/store.cjs': "exports.get = () => 'real';",
  'lib/shop.cjs': "exports.atLoad = require('./store.cjs').get();",
  'lib/__mocks__/db.js': 'let count = 0; export const query = () => `manual ${++count}`;',
  'lib/fakes.js': `
    import { fn } from 'liveseam';
    export const seen = [];
    export const fake = fn(() => 'fake');`,
  'lib/fake-db.js': `
    import { fn, mock } from 'liveseam';
    export const query = fn(() => 'helper');
    mock('./db.js', () => ({ query }));`,
  'node_modules/lines/package.json': { main: 'index.js' },
  'node_modules/lines/index.js': "exports.end = require('./end.js');",
  'node_modules/lines/end.js': "const { EOL } = require('os'); module.exports = () => JSON.stringify(EOL);",
  'node_modules/modern/package.json': { type: 'module', main: 'index.js' },
  'node_modules/modern/index.js':
    "import { EOL } from 'node:os'; export const end = () => JSON.stringify(EOL);",
};

const mockDb = (name) => `mock('./lib/db.js', () => ({ query: () => '${name}' }));`;
const mockOs = (name) => `mock('node:os', (real) => ({ ...real, EOL: '${name}' }));`;

/** What a file can do at its top level. */
const TOPS = {
  factory: mockDb,
  manual: () => "mock('./lib/db.js');",
  helper: () => "import './lib/fake-db.js';",
  fakes: () => "mock('./lib/db.js', () => ({ query: () => `${seen.push(1)} ${fake()}` }));",
  builtIn: mockOs,
  commonJs: (name) => `mock('./lib/store.cjs', () => ({ get: () => '${name}' }));`,
  nothing: () => '',
};

/** What a test can do. Each gives an expression for what the test then sees. */
const STEPS = {
  inPlace: (name) => `await ${mockDb(`${name} in place`).slice(0, -1)}, app.read()`,
  manualInPlace: () => "await mock('./lib/db.js'), app.read()",
  builtInInPlace: (name) => `await ${mockOs(`${name} in place`).slice(0, -1)}, 'mocked'`,
  above: () => "(await import('./lib/above.js')).atLoad",
  tell: (name) => `fake.mockReturnValueOnce('${name}').mockReturnValue('${name} again'), fake()`,
  call: () => 'fake() + fake.mock.calls.length',
  late: () => "(await import('./lib/late.js')).atLoad",
  lazy: () => '(await loadLater()).atLoad',
  where: () => "(await import('./lib/where.js')).atLoad",
  shop: () => "(await import('./lib/shop.cjs')).default.atLoad",
  lines: () => "(await import('lines')).default.end()",
  modern: () => "(await import('modern')).end()",
};

function renderFile(name, top, steps, head) {
  // A package is shared, so one that another file has loaded misses this file's mock. But it must not keep any.
  const mocksBuiltIn = top === 'builtIn' || steps.includes('builtInInPlace');
  const isShown = (step) => !mocksBuiltIn || (step !== 'lines' && step !== 'modern');
  const lines = steps.map((step, index) => {
    const expression = `(${STEPS[step](name)})`;
    return isShown(step) ? `report('${name} ${index} ${step}: ' + ${expression});` : `${expression};`;
  });
  return `${head}
    import { mock, spyOn } from 'liveseam';
    ${top === 'helper' ? TOPS.helper() : ''}
    import * as app from './lib/app.js';
    import * as db from './lib/db.js';
    import { fake, seen } from './lib/fakes.js';
    import { loadLater } from './lib/lazy.js';
    import { report } from './report.js';
    ${top === 'helper' ? '' : TOPS[top](name)}
    it('${name}', async () => {
      report('${name} ${top}: ' + app.atLoad + ', ' + app.read());
      ${lines.join('\n')}
      spyOn(db, 'query').mockReturnValue('${name} spy');
      report('${name} spy: ' + app.read());
    });`;
}

/** Every way of mocking at the top comes up once in each seven files. */
function createRandomFiles(seed, count, head = '') {
  const { below, pick } = createChance(seed);
  const tops = Object.keys(TOPS)
    .map((top) => [below(1000), top])
    .sort(([a], [b]) => a - b);
  const files = Array.from({ length: count }, (_, index) => {
    const name = `f${String(index).padStart(2, '0')}`;
    const steps = Array.from({ length: 7 }, () => pick(Object.keys(STEPS)));
    return [`${name}.test.js`, renderFile(name, tops[index % tops.length][1], steps, head)];
  });
  return Object.fromEntries(files);
}

module.exports = { LIBRARY, createRandomFiles };
