// Without isolation, which modules run again for each test file although no static import leads them to a mock.
const { createProject, expectSuccess, inNode, vitestArgs } = require('../../support');

const CONFIG = inNode({ test: 'isolate: false, fileParallelism: false, globals: true' });

const counted = (name, source) =>
  `${source}\n(globalThis.runs ??= {})['${name}'] = (runs['${name}'] ?? 0) + 1;`;

const HELPERS = {
  hook: `import { afterEach as after } from 'vitest';\nafter(() => {});`,
  'global-hook': 'beforeEach(() => {});',
  'vi-fn': `import * as vitest from 'vitest';\nexport const stub = vitest.vi.fn().mockReturnValue(1);`,
  fn: `import { fn } from 'liveseam';\nexport const stub = { run: fn() };`,
  importer: `import './fn.js';`,
};
const OTHERS = {
  fixtures: `import { test } from 'vitest';\nexport const withPort = test.extend({ port: 1 });`,
  later: `import { vi } from 'vitest';\nexport const make = () => vi.fn();`,
  namesake: 'const afterEach = () => {};\nafterEach();',
};

async function runTwoFiles(files, body) {
  const testFile = `import { importActual, mock } from 'liveseam';\n${body}`;
  const project = createProject({
    ...files,
    'a.test.js': testFile,
    'b.test.js': testFile,
    'vitest.config.js': CONFIG,
  });
  return expectSuccess(await project.node(vitestArgs(project))).output;
}

test.concurrent.each([
  ['that mocks', "mock('./gateway.js', () => ({}));", 2],
  ['that mocks nothing', '', 1],
])('for a file %s, the helpers with hooks or fakes, and no others', async (_, mockCall, helperRuns) => {
  const modules = Object.entries({ ...HELPERS, ...OTHERS });
  const output = await runTwoFiles(
    {
      ...Object.fromEntries(modules.map(([name, source]) => [`${name}.js`, counted(name, source)])),
      'gateway.js': 'export {};',
    },
    `import './gateway.js';
${modules.map(([name]) => `import './${name}.js';`).join('\n')}
${mockCall}
test('counts', () => console.log('runs:', JSON.stringify(runs)));`,
  );
  expect(JSON.parse([...output.matchAll(/runs: (.*)/g)][1][1])).toEqual(
    Object.fromEntries(modules.map(([name]) => [name, name in HELPERS ? helperRuns : 1])),
  );
});

const GATEWAY = {
  'gateway.js': `export const charge = () => 'real';`,
  'checkout.js': `import { charge } from './gateway.js';\nexport const checkout = () => charge();`,
};

test.concurrent('a fake that a factory loads starts afresh in each file, with its hook', async () => {
  const output = await runTwoFiles(
    {
      ...GATEWAY,
      'fake.js': `export const charges = [];
export const charge = vi.fn(() => charges.push('paid'));
afterEach(() => void charges.splice(0));`,
    },
    `import { checkout } from './checkout.js';
import { charge } from './fake.js';
mock('./gateway.js', async () => ({ charge: (await importActual('./fake.js')).charge }));
test.each([1, 2])('charges once', () => expect(checkout()).toBe(1));
test('leaves a result behind', () => void charge.mockReturnValue('left behind'));`,
  );
  expect(output).toMatch(/Tests +6 passed/);
});

test.concurrent('a manual mock starts afresh in each file', async () => {
  const output = await runTwoFiles(
    { ...GATEWAY, '__mocks__/gateway.js': 'export let count = 0;\nexport const charge = () => ++count;' },
    `import { checkout } from './checkout.js';
import { count } from './__mocks__/gateway.js';
mock('./gateway.js');
test('charges once', () => expect([checkout(), count]).toEqual([1, 1]));`,
  );
  expect(output).toMatch(/Tests +2 passed/);
});

test.concurrent.each([
  ['the mock', "import('./gateway.js')", 'charge'],
  ['a module that leads to it', "import('./checkout.js')", 'checkout'],
  ['a computed path', "import(/* @vite-ignore */ ['.', 'gateway.js'].join('/'))", 'charge'],
])('a module that keeps what it got from an import() of %s', async (_, load, name) => {
  const testFile = (answer, mockCall = `mock('./gateway.js', () => ({ charge: () => '${answer}' }));`) => `
import { mock } from 'liveseam';
import { pay } from './shop.js';
${mockCall}
test('pays', async () => expect(await pay()).toBe('${answer}'));`;
  const project = createProject({
    ...GATEWAY,
    'shop.js': `export { pay } from './lazy.js';`,
    'lazy.js': `let kept;\nexport const pay = () => (kept ??= ${load}.then((loaded) => loaded.${name}()));`,
    'a.test.js': testFile('a'),
    'b.test.js': testFile('b'),
    'real.test.js': testFile('real', ''),
    'vitest.config.js': CONFIG,
  });
  expect(expectSuccess(await project.node(vitestArgs(project))).output).toMatch(/Tests +3 passed/);
});

test.concurrent("a set-up file's fakes stay one module, and a .cjs file keeps no file's mock", async () => {
  const testFile = (answer, mockCall = `mock('./store.cjs', () => ({ get: () => '${answer}' }));`) => `
import { mock } from 'liveseam';
import { atLoad } from './shop.cjs';
${mockCall}
test('gets its own', () => expect([atLoad, kit.two()]).toEqual(['${answer}', 2]));`;
  const project = createProject({
    ...GATEWAY,
    'store.cjs': "exports.get = () => 'real';",
    'shop.cjs': "Object.assign(exports, { atLoad: require('./store.cjs').get() });",
    'kit.js': 'export const two = vi.fn(() => 2);',
    'set-up.js': `import { mock } from 'liveseam';
import * as kit from './kit.js';
mock('./gateway.js', () => ({}));
Object.defineProperty(globalThis, 'kit', { value: kit });`,
    'a.test.js': testFile('a'),
    'b.test.js': testFile('b'),
    'real.test.js': testFile('real', ''),
    'vitest.config.js': CONFIG.replace('globals', "setupFiles: './set-up.js', globals"),
  });
  expect(expectSuccess(await project.node(vitestArgs(project))).output).toMatch(/Tests +3 passed/);
});

test.concurrent.each(['isolate: false', "pool: 'vmThreads'"])(
  "with %s, neither Vitest nor an ES module in a package keeps a file's mock of a built-in",
  async (setting) => {
    const testFile = (name) => `
import { mock } from 'liveseam';
import { join } from 'node:path';
import { joined } from 'wrapper';
mock('node:path', () => ({ join: () => '${name}' }));
test('gets its own mock', () => expect([join(), ['${name}', 'a/b'].includes(joined())]).toEqual(['${name}', true]));`;
    const project = createProject({
      'node_modules/wrapper/package.json': { exports: './index.mjs' },
      'node_modules/wrapper/index.mjs': "export { joined } from './inner.cjs';",
      'node_modules/wrapper/inner.cjs':
        "const { join } = require('path'); exports.joined = () => join('a', 'b');",
      'a.test.js': testFile('a'),
      'b.test.js': testFile('b'),
      'real.test.js':
        "import { joined } from 'wrapper'; test('is real', () => expect(joined()).toBe('a/b'));",
      'vitest.config.js': CONFIG.replace('isolate: false', setting),
    });
    expect(expectSuccess(await project.node(vitestArgs(project))).output).toMatch(/Tests +3 passed/);
  },
);
