// Other Vite plugins see each file under its own id, and Liveseam sees their final output, in either order.
// @also-on node-24
const {
  IS_REPEAT,
  NODE_MAJOR,
  createProject,
  expectSuccess,
  fromMatrix,
  inBrowser,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
  vitestCommand,
} = require('../../support');

const PLUGINS = `
import { appendFileSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import autoImport from 'unplugin-auto-import/vite';
import swc from 'unplugin-swc';

const record = (plugin, hook, id) => void appendFileSync('seen.jsonl', JSON.stringify({ plugin, hook, id }) + '\\n');

const places = ['pre', undefined, 'post'].flatMap((enforce) => ['pre', undefined, 'post'].map((order) => ({ enforce, order })));

const recorders = places.map(({ enforce, order }, index) => ({
  name: 'recorder-' + index,
  enforce,
  resolveId: { order, handler: (id, importer) => [id, importer ?? ''].forEach((each) => record(index, 'resolveId', each)) },
  load: { order, handler: (id) => record(index, 'load', id) },
  transform: { order, handler: (code, id) => record(index, 'transform', id) },
}));

// Each adds an export that calls a name which it imports. A second run on the same code would be a syntax error.
const adders = places.map(({ enforce, order }, index) => ({
  name: 'adder-' + index,
  enforce,
  transform: {
    order,
    filter: { id: /added\\.js$/ },
    handler: (code) => ({
      code: code + \`\\nimport { zone as zone\${index} } from './zone.ts'; export const added\${index} = () => zone\${index}();\`,
      map: null,
    }),
  },
}));

const generator = {
  name: 'generator',
  enforce: 'pre',
  resolveId(id, importer) {
    if (id === 'virtual:routes') return '\\0virtual:routes';
    if (id === '~plain' || id === '~unmocked') return 'virtual:' + id.slice(1);
    if (id === 'store' && importer.endsWith('/loaded.js')) return this.resolve('./store.js', importer);
  },
  load(id) {
    if (/^\\0?virtual:(routes|plain)$/.test(id)) return "import { query } from '/src/db.ts'; export default query();";
    if (id === 'virtual:unmocked') return "export default 'plain';";
    if (!id.endsWith('/loaded.js')) return;
    this.addWatchFile(resolve('src/word.txt'));
    return readFileSync(id, 'utf8').replace('from disk', readFileSync('src/word.txt', 'utf8'));
  },
  transform: (code, id) => (id.endsWith('.page') ? { code: code.replace('PAGE', 'export default'), map: null } : null),
};

// As Vue's and Svelte's plugins do: a file imports its own parts, which are served from what its transform stored.
const parts = new Map();
const components = {
  name: 'components',
  load: { filter: { id: /\\.sfc\\?part=script&lang\\.ts$/ }, handler: (id) => parts.get(id) },
  transform: {
    filter: { id: /\\.sfc$/ },
    handler(code, id) {
      const part = id + '?part=script&lang.ts';
      parts.set(part, code.replace(/<.?script>/g, ''));
      return { code: 'export { default } from ' + JSON.stringify(part), map: { mappings: '' } };
    },
  },
};

export const others = () => [
  swc.vite({ jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform: { legacyDecorator: true, decoratorMetadata: true } } }),
  autoImport({ dirs: ['src/auto'], imports: [{ liveseam: ['mock', 'spyOn'] }, 'vitest'], dts: false }),
  generator,
  components,
  ...adders,
  ...recorders,
];`;

const HEADER = `import { expect, test } from 'vitest';\nimport { importWith, mock, spyOn } from 'liveseam';`;
const MOCK_DB = `mock('./src/db.ts', () => ({ query: () => 'fake' }));`;

const FILES = {
  'plugins.js': PLUGINS,
  'src/db.ts': `export const query = (): string => 'real';\nthrow new Error('the real db ran');`,
  'src/zone.ts': `export const zone = (): string => 'real';`,

  'src/metadata.js': `export const types = new Map();
    Reflect.metadata = (key, value) => (target) => void (key === 'design:paramtypes' && types.set(target, value));
    export const Injectable = () => () => {};`,
  'src/repo.ts': `import { query } from './db';\nexport class Repo { find(): string { return query(); } }`,
  'src/service.ts': `import { Injectable } from './metadata.js';
    import { Repo } from './repo';
    @Injectable()
    export class Service {
      constructor(readonly repo: Repo) {}
    }`,
  'swc.test.ts': `${HEADER}
    import { types } from './src/metadata.js';
    import { Repo } from './src/repo';
    import { Service } from './src/service';
    ${MOCK_DB}
    test('a copy has its decorator metadata', () => {
      expect(types.get(Service)).toEqual([Repo]);
      expect(new Service(new Repo()).repo.find()).toBe('fake');
    });`,

  'src/auto/rate.ts': `export const rate = (): number => 1;\nthrow new Error('the real rate ran');`,
  'src/auto/tax.ts': `export const tax = (): number => 2;`,
  'src/price.ts': `export const atLoad = rate();\nexport const price = (): number => tax();`,
  'auto-import.test.ts': `${HEADER}
    import * as taxes from './src/auto/tax';
    import { atLoad, price } from './src/price';
    mock('./src/auto/rate', () => ({ rate: () => 10 }));
    test('a mock reaches an added import', () => expect([atLoad, rate()]).toEqual([10, 10]));
    test('a spy reaches an added import', () => {
      spyOn(taxes, 'tax').mockReturnValue(20);
      expect([price(), tax()]).toEqual([20, 20]);
    });`,

  'auto-api.test.ts': `import * as taxes from './src/auto/tax';
    import { atLoad, price } from './src/price';
    import { zone } from './src/zone';
    mock('./src/auto/rate', () => ({ rate: () => 10 }));
    vi.mock('./src/zone', () => ({ zone: () => 'vi' }));
    test('mock and vi.mock are hoisted', () => expect([atLoad, zone()]).toEqual([10, 'vi']));
    test('spyOn works', () => {
      spyOn(taxes, 'tax').mockReturnValue(20);
      expect(price()).toBe(20);
    });`,

  'src/added.js': `export {};`,
  'late.test.ts': `${HEADER}
    import * as added from './src/added.js';
    import * as zones from './src/zone';
    const callAll = (exports) => Object.values(exports).map((each) => each());
    test('a spy reaches what a plugin in any place adds', () => {
      const spy = spyOn(zones, 'zone').mockReturnValue('spy');
      expect(callAll(added)).toEqual(Array(9).fill('spy'));
      spy.mockRestore();
    });
    test.each(['one', 'two'])('so does the mock of copy %s', async (name) => {
      const copy = await importWith('./src/added.js', { './src/zone': { zone: () => name } });
      expect(callAll(copy)).toEqual(Array(9).fill(name));
    });`,

  'src/store.js': `export { query } from './db.ts';`,
  'src/home.page': `import { query } from './db.ts';\nPAGE query();`,
  'src/pages/about.ts': `import { query } from '../db';\nexport default query();`,
  'src/card.sfc': `<script>import { query } from './db';\nexport default query() as string;</script>`,
  'src/sum.page': `export const one = () => 1;\nPAGE () => one() + 1;`,
  'src/settings.json': { list: [] },
  'src/settings.js': `import './look.css';
    export { default as note } from './note.txt?raw';
    export { list } from './settings.json';`,
  'src/shell.js': `import plain from '~plain';
    import routes from 'virtual:routes';
    import card from './card.sfc';
    export const all = [plain, routes, card];`,
  'src/word.txt': 'from the hook',
  'src/look.css': `p { color: red }`,
  'src/note.txt': `import nothing`,
  'src/loaded.js': `import { query } from 'store';
    import './look.css';
    import note from './note.txt?raw';
    export const loaded = ['from disk', query(), note];
    export const pages = import.meta.glob('./pages/*.ts', { eager: true, import: 'default' });`,
  'generated.test.ts': `${HEADER}
    import plain from '~plain';
    import unmocked from '~unmocked';
    import card from './src/card.sfc';
    import * as sums from './src/sum.page';
    import { list } from './src/settings.js';
    import routes from 'virtual:routes';
    import home from './src/home.page';
    import { loaded, pages } from './src/loaded.js';
    ${MOCK_DB}
    test('a copy is loaded and resolved as its file is', () => {
      expect(loaded).toEqual(['from the hook', 'fake', 'import nothing']);
      expect(pages).toEqual({ './pages/about.ts': 'fake' });
    });
    test('a mock reaches virtual modules and other kinds of file', () => {
      expect([routes, plain, home, unmocked]).toEqual(['fake', 'fake', 'fake', 'plain']);
    });
    test("a mock reaches a component's parts", () => expect(card).toBe('fake'));
    test("a spy reaches the own calls of another kind of file", () => {
      spyOn(sums, 'one').mockReturnValue(10);
      expect(sums.default()).toBe(11);
    });
    test('a virtual module and a component can be mocked', async () => {
      const copy = await importWith('./src/shell.js', {
        '~plain': { default: 1 },
        'virtual:routes': { default: 2 },
        './src/card.sfc': { default: 3 },
      });
      expect(copy.all).toEqual([1, 2, 3]);
    });
    test('data and styles can be copied too', async () => {
      const copy = await importWith('./src/settings.js', {}, { fresh: true });
      expect([copy.list, copy.note]).toEqual([[], 'import nothing']);
      expect(copy.list).not.toBe(list);
    });`,
};

const FAILING = {
  'src/thrower.ts': `import { query } from './db';
    interface Erased {
      lines: number;
    }
    export function fail(): never {
      throw new Error(query());
    }`,
  'thrown.test.ts': `${HEADER}\nimport { fail } from './src/thrower';\n${MOCK_DB}\ntest('fails', fail);`,
  'src/broken.ts': `import { query } from './db';\nexport const broken: = query();`,
  'broken.test.ts': `${HEADER}\nimport './src/broken';\n${MOCK_DB}\ntest('is not reached', () => {});`,
};

const ORDERS = { first: '[liveseam(), others()]', last: '[others(), liveseam()]' };

const hosts = [
  ...(IS_REPEAT ? [] : [['Vitest 4', inNode, () => ({})]]),
  ...(NODE_MAJOR >= 22
    ? [
        ['Vitest 5', inNode, vitest5],
        ['Vitest 5 in Chromium', inBrowser, vitest5],
      ]
    : []),
];

const createSuite = (config, links) =>
  createProject(
    { ...FILES, ...FAILING, 'vitest.config.js': `import { others } from './plugins.js';${config}` },
    { links: { ...links, ...fromMatrix(['unplugin-swc', '@swc/core', 'unplugin-auto-import']) } },
  );

describe.each(hosts)('%s', (host, config, links) => {
  describe.each(Object.entries(ORDERS))('with Liveseam %s', (_, plugins) => {
    let output, seen;
    beforeAll(async () => {
      const project = createSuite(config({ plugins, test: 'fileParallelism: false,' }), links());
      ({ output } = await project.node(vitestArgs(project)));
      seen = project.read('seen.jsonl').trim().split('\n').map(JSON.parse);
    });

    test.each([
      ['unplugin-swc compiles a copy', 'swc'],
      ['mocks and spies reach the names of unplugin-auto-import', 'auto-import'],
      ['mock, spyOn and vi may be auto-imported', 'auto-api'],
      ['mocks and spies reach the output of a plugin in any place', 'late'],
      ['mocks reach what plugins load, resolve and generate', 'generated'],
    ])('%s', (_, file) => expect(output).toMatch(new RegExp(`✓ .*${file}\\.test\\.ts \\(\\d+ tests?\\)`)));

    test("an error in a copy is shown at the user's own line", () => {
      expect(output).toMatch(/Error: fake\n.* src\/thrower\.ts:6:1[23]\n/);
    });

    test("a syntax error is reported by the user's compiler, and nothing else fails", () => {
      expect(output).toMatch(/Plugin: swc\n +File: \S+\/src\/broken\.ts/);
      expect(output).toMatch(/Test Files +2 failed \| 5 passed/);
    });

    test("no plugin sees a copy's id, or transforms a file again for a copy", () => {
      expect(seen.filter(({ id }) => id.includes('liveseam='))).toEqual([]);
      const runs = seen.filter(({ hook, id }) => hook === 'transform' && id.includes('/added.js'));
      expect(runs.map(({ plugin }) => plugin).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
    });
  });

  if (config !== inNode) return;

  test('each of several projects has its own plugins, and may inherit Liveseam and list it again', async () => {
    const projects = `projects: [
      { extends: true, plugins: others(), test: { name: 'inherits' } },
      { extends: true, plugins: ${ORDERS.last}, test: { name: 'twice' } },
      { extends: false, plugins: ${ORDERS.first}, test: { name: 'alone' } },
    ]`;
    const project = createSuite(config({ test: projects }), links());
    const { output } = expectSuccess(await project.node(vitestArgs(project, ['swc', 'auto-import'])));
    expect(output).toMatch(/Tests +9 passed/);
  });

  test('watch mode runs a test again, on the new code, when what a copy was made from changes', async () => {
    const project = createSuite(config({ plugins: ORDERS.first }), links());
    const version = (name) => `import { zone } from './zone';\nexport default zone() + ' ${name}' as string;`;
    project.write({
      'src/imported.ts': `import { query } from './db';\nexport default query() as string;`,
      'src/target.ts': version('one'),
      'src/__mocks__/repo.ts': `export const Repo = 'manual';`,
      'watched.test.ts': `${HEADER}
        import imported from './src/imported';
        import { loaded } from './src/loaded.js';
        import { Repo } from './src/repo';
        ${MOCK_DB}
        mock('./src/repo');
        test('prints', async () => {
          const target = await importWith('./src/target', { './src/zone': { zone: () => 'copy' } });
          console.log([imported, loaded[0], target.default, Repo].join());
        });`,
    });
    const watcher = project.start(vitestCommand(project, 'watch', ['watched']), { timeout: 60_000 });
    const ranWith = (line) =>
      watcher.waitFor((output) => output.split(`${line}\n`)[1]?.includes('Waiting for file changes'));
    try {
      await ranWith('fake,from the hook,copy one,manual');
      project.write({ 'src/imported.ts': `import { query } from './db';\nexport default query() + '!';` });
      await ranWith('fake!,from the hook,copy one,manual');
      project.write({ 'src/word.txt': 'changed' });
      await ranWith('fake!,changed,copy one,manual');
      project.write({ 'src/target.ts': version('two') });
      await ranWith('fake!,changed,copy two,manual');
      project.write({ 'src/__mocks__/repo.ts': `export const Repo = 'edited';` });
      expect(await ranWith('fake!,changed,copy two,edited')).not.toMatch(/FAIL|LIVESEAM_/);
    } finally {
      watcher.stop();
    }
  });
});

onOneNode.each([
  ['getSortedPlugins()', 'delete environment.pluginContainer.getSortedPlugins'],
  [
    'vitest:mocks',
    "environment.plugins.forEach((each) => (each.name = each.name.replace(':mocks', ':other')))",
  ],
])('a version without %s is refused', async (part, change) => {
  const handler = `(server) => { for (const environment of Object.values(server.environments)) ${change}; }`;
  const plugins = `[{ name: 'another-version', configureServer: { order: 'pre', handler: ${handler} } }, liveseam()]`;
  const project = createProject({ 'vitest.config.js': inNode({ plugins }) });
  const { output, status } = await project.node(vitestArgs(project));
  expect(status).toBe(1);
  expect(output).toContain('[LIVESEAM_UNSUPPORTED] Liveseam cannot work with this Vite');
  expect(output).toContain(`${part}. Update Liveseam`);
});
