// A query, a hash and a scheme are part of which module is meant. Each host runs all suites in one go.
// @also-on node-24
const {
  REGISTER,
  createProject,
  expectSuccess,
  mochaArgs,
  nodeTestArgs,
  onOneNode,
  vitestArgs,
} = require('../../support');

const HEAD = `import { deepStrictEqual as eq } from 'node:assert';
  import { importActual, importWith, mock, spyOn, unmock } from 'liveseam';`;

const reader = (...paths) =>
  `${paths.map((path, index) => `import { word as w${index} } from '${path}';`).join('\n')}
  export const words = () => [${paths.map((_, index) => `w${index}()`)}];
  export const atLoad = words();`;

const saying = (word) => `() => ({ word: () => '${word}' })`;

const EVERYWHERE = {
  'word.js': "export const word = () => 'real'; export const serial = Math.random();",
  'read-versions.js': reader('./word.js?v=1', './word.js?v=2', './word.js'),
  'read-hashes.js': reader('./word.js#a', './word.js#b', './word.js'),
  'read-schemes.js': reader('virtual:pwa', 'pwa', 'astro:content', 'virtual:icons/up?raw'),
  'read-served.js': reader('virtual:served', 'virtual:served?b'),
  'up.svg': '<svg/>',
  'card.js': "import raw from './up.svg?raw'; import url from './up.svg?url'; export default [raw, url];",

  'assets.test.js': `${HEAD}
    import card from './card.js';
    mock('./up.svg?raw', () => ({ default: 'text' }));
    mock('./up.svg?url', () => ({ default: 'address' }));
    it('has a mock for each query', () => eq(card, ['text', 'address']));`,
  'hashes.test.js': `${HEAD}
    import { atLoad } from './read-hashes.js';
    mock('./word.js#a', ${saying('a')});
    mock('./word.js#b');
    it('has a mock for each hash', () => eq(atLoad, ['a', undefined, 'real']));`,
  'calls.test.js': `${HEAD}
    import { words } from './read-versions.js';
    import * as one from './word.js?v=1';
    import * as two from './word.js?v=2';
    it('mocks in place', async () => {
      const handle = await mock('./word.js?v=1', ${saying('one')});
      eq(words(), ['one', 'real', 'real']);
      await handle.restore();
      eq(words(), ['real', 'real', 'real']);
    });
    it('spies', () => {
      const spy = spyOn(two, 'word').mockReturnValue('spy');
      eq(words(), ['real', 'spy', 'real']);
      spy.mockRestore();
    });
    it('gives the actual instance', async () =>
      eq([(await importActual('./word.js?v=1')).serial, one.serial === two.serial], [one.serial, false]));
    it('makes a fresh copy', async () => {
      const mocks = { './word.js?v=1': { word: () => 1 }, './word.js?v=2': { word: () => 2 } };
      eq((await importWith('./read-versions.js?again', mocks)).atLoad, [1, 2, 'real']);
    });`,
  'instances.test.js': `${HEAD}
    mock('./word.js?v=2', ${saying('two')});
    it('loads an instance for each query, with the mocks', async () => {
      const load = (query) => import(/* @vite-ignore */ './read-versions.js' + query);
      const [a, b, again] = [await load('?v=1'), await load('?t=2'), await load('?v=1')];
      eq([a.atLoad === b.atLoad, a.atLoad === again.atLoad, b.atLoad], [false, true, ['real', 'two', 'real']]);
    });`,
  'schemes.test.js': `${HEAD}
    import { atLoad } from './read-schemes.js';
    mock('virtual:pwa', ${saying('prefixed')}, { virtual: true });
    mock('pwa', ${saying('bare')}, { virtual: true });
    mock('astro:content', ${saying('astro')}, { virtual: true });
    mock('virtual:icons/up?raw', ${saying('icon')}, { virtual: true });
    it('tells the modules that do not exist apart', () => eq(atLoad, ['prefixed', 'bare', 'astro', 'icon']));
    it('mocks them for a fresh copy', async () => {
      const copy = await importWith('./read-schemes.js', { 'virtual:pwa': { word: () => 'own' } }, { virtual: true });
      eq(copy.atLoad, ['own', 'bare', 'astro', 'icon']);
    });`,
  'served.test.js': `${HEAD}
    import { atLoad } from './read-served.js';
    mock('virtual:served', (real) => ({ word: () => 'not ' + real.word() }));
    it('mocks a module that a plugin serves', async () => {
      eq(atLoad, ['not served', 'served']);
      eq((await importActual('virtual:served')).word(), 'served');
    });`,
};

const ON_NODE = {
  'read-many.js': reader('./word.js?a', './word.js?b', './word.js?c', './word.js'),
  'url.mjs': "import { word } from './word.js'; export const url = import.meta.url, atLoad = word();",
  'whole-file.test.js': `${HEAD}
    import { atLoad } from './read-many.js';
    mock('./word.js', ${saying('file')});
    mock('./word.js?a', ${saying('a')});
    unmock('./word.js?b');
    it("lets a file's mock answer the queries that have none", () => eq(atLoad, ['a', 'real', 'file', 'file']));`,
  'commonjs.test.cjs': `
    const { deepStrictEqual: eq } = require('node:assert');
    const { mock } = require('liveseam');
    mock('./word.js', ${saying('file')});
    mock('./url.mjs?v=3', () => ({ atLoad: 'three' }));
    mock('virtual:thing', ${saying('thing')}, { virtual: true });
    it('keeps the query of an import()', async () => {
      const all = [await import('./url.mjs?v=1'), await import('./url.mjs?v=2#part'), await import('./url.mjs?v=3')];
      eq(all.map(({ atLoad }) => atLoad), ['file', 'file', 'three']);
      eq([/\\?v=1\\b/.test(all[0].url), /\\?v=2\\b.*#part$/.test(all[1].url)], [true, true]);
    });
    it('mocks a scheme for both loaders', async () =>
      eq([(await import('virtual:thing')).word(), require('virtual:thing').word()], ['thing', 'thing']));`,
};

const SERVED = JSON.stringify("export const word = () => 'served';");

const LOADER = {
  'serve.js': `export const load = (url, context, next) =>
    url.startsWith('virtual:served') ? { format: 'module', source: ${SERVED}, shortCircuit: true } : next(url, context);`,
  'register-serve.js': "import { register } from 'node:module'; register('./serve.js', import.meta.url);",
  'it.js': "import { it } from 'node:test'; globalThis.it = it;",
};
const PRELOADS = ['--import', './register-serve.js', ...REGISTER];
const testsIn = (files) => Object.keys(files).filter((name) => name.includes('.test.'));

test.concurrent('under Mocha', async () => {
  const files = { ...EVERYWHERE, ...ON_NODE, ...LOADER };
  const project = createProject(files);
  const { output } = expectSuccess(await project.node(mochaArgs(project, testsIn(files), PRELOADS)));
  expect(output).toContain('13 passing');
  expect(output).not.toContain('LIVESEAM');
});

test.concurrent('a query that another loader adds does not hide a module from its mock', async () => {
  const project = createProject({
    'word.js': EVERYWHERE['word.js'],
    'read.js': reader('./word.js'),
    'stamp.js': `let count = 0;
      export async function resolve(specifier, context, next) {
        const found = await next(specifier, context);
        return specifier === './word.js' ? { ...found, url: found.url + '?stamp=' + ++count } : found;
      }`,
    'register-stamp.js': "import { register } from 'node:module'; register('./stamp.js', import.meta.url);",
    'main.js': `${HEAD} import { atLoad } from './read.js'; mock('./word.js', ${saying('mock')}); console.log(...atLoad);`,
  });
  const { stdout } = expectSuccess(
    await project.node(['--import', './register-stamp.js', ...REGISTER, 'main.js']),
  );
  expect(stdout).toBe('mock\n');
});

onOneNode('under node:test', async () => {
  const files = { ...EVERYWHERE, ...ON_NODE, ...LOADER };
  const args = nodeTestArgs(
    ['--test-concurrency=1', '--test-reporter=tap'],
    [...PRELOADS, '--import', './it.js'],
  );
  const { output } = expectSuccess(await createProject(files).node([...args, ...testsIn(files)]));
  expect(output).toContain('# pass 13');
  expect(output).not.toContain('LIVESEAM');
});

onOneNode.each([
  ['with', '\\0'],
  ['without', ''],
])("under Vitest, where a plugin's ids come %s a null byte", async (_, prefix) => {
  const project = createProject({
    ...EVERYWHERE,
    'vitest.config.js': `
      import liveseam from 'liveseam/vite';
      const serve = {
        name: 'serve',
        resolveId: (id) => (id.startsWith('virtual:served') ? '${prefix}' + id : null),
        load: (id) => (id.startsWith('${prefix}virtual:served') ? ${SERVED} : null),
      };
      export default { plugins: [serve, liveseam()], test: { globals: true, pool: 'threads', maxWorkers: 1, testTimeout: 0 } };`,
  });
  const { output } = expectSuccess(await project.node(vitestArgs(project)));
  expect(output).toMatch(/Tests +10 passed \(10\)/);
  expect(output).not.toContain('LIVESEAM');
});
