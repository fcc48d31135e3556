// `bun test` on projects as its users write them: TypeScript and JSX with no Babel preset, and Bun's own tools.
const { bunTestArgs, createProject, expectSuccess, fromMatrix, runBinary } = require('../../support');

const PRELOAD = { 'bunfig.toml': '[test]\npreload = ["liveseam/register"]\n' };
const SHOP = {
  'tsconfig.json': {
    compilerOptions: {
      paths: { '@/*': ['./src/*'] },
      jsx: 'react',
      jsxFactory: 'h',
      experimentalDecorators: true,
    },
  },
  'src/db.ts': `
    export interface Row { id: number }
    export const query = (): Row[] => [{ id: 1 }];
    console.log('the real db ran');`,
  'src/prices.ts': `
    export enum Rate { Usual = 2 }
    export function tax(amount: number): number { return amount * Rate.Usual; }
    export const total = (amount: number) => amount + tax(amount);
    export class Till { constructor(public readonly cash: number) {} open() { return this.cash; } }`,
  'src/repo.ts': `
    import { query, Row } from '@/db';
    export const ids = () => query().map((row: Row) => row.id);
    export const place = import.meta.path;`,
};

const bunTest = (files, flags = [], options) =>
  runBinary(
    createProject({ ...PRELOAD, ...SHOP, ...files }, { bare: true, ...options }),
    bunTestArgs(flags, []),
  );

async function expectToPass(count, ...run) {
  const { output } = expectSuccess(await bunTest(...run));
  expect(output).toMatch(new RegExp(`^ ${count} pass$`, 'm'));
  expect(output).not.toContain('[LIVESEAM_');
  return output;
}

const TYPESCRIPT = {
  'src/logo.tsx': 'export const Logo = () => "real";',
  'src/h.ts': 'export const h = (type: any) => (typeof type === "function" ? type() : type);',
  'src/page.tsx':
    "import { h } from './h'; import { Logo } from './logo'; export const page = () => <Logo />;",
  'shop.test.tsx': `
    import { expect, test } from 'bun:test';
    import { mock, spyOn } from 'liveseam';
    import { Row } from '@/db';
    import { h } from '@/h';
    import { page } from '@/page';
    import * as prices from '@/prices';
    import { ids, place } from './src/repo.js';

    mock('@/db', () => ({ query: (): Row[] => [{ id: 7 }] }));
    mock('./src/logo', () => ({ Logo: () => <i /> }));
    const named = (target: any, key: string) => void (target.named = key);
    class Decorated { @named field = 1 }

    test('TypeScript', () => {
      spyOn(prices, 'tax').mockReturnValue(1);
      expect([ids(), page(), prices.total(10), (new Decorated() as any).named]).toEqual([[7], 'i', 11, 'field']);
      expect(place).toEndWith('repo.ts');
    });`,
};

test.concurrent.each([
  ['7', undefined],
  ['8', () => fromMatrix(['@babel/core'], 'babel-8')],
])('Bun compiles TypeScript and TSX, by its tsconfig, after Babel %s', async (_, links) => {
  const meantForBuild = {
    'babel.config.json': { plugins: [['./fails.cjs']] },
    'fails.cjs': 'module.exports = () => ({ pre() { throw new Error("ran"); } });',
  };
  const output = await expectToPass(1, { ...TYPESCRIPT, ...meantForBuild }, [], { links: links?.() });
  expect(output).not.toContain('the real db ran');
});

const mocking = (id) => `
  import { mock, spyOn } from 'liveseam';
  import * as prices from '@/prices';
  import { ids } from '@/repo';
  mock('@/db', () => ({ query: () => [{ id: ${id} }] }));
  const before = prices.total(1);
  spyOn(prices, 'tax').mockReturnValue(${id});
  test('mocks', () => expect([ids(), before, prices.total(1)]).toEqual([[${id}], 3, ${id + 1}]));`;
const REAL = `
  import { total } from '@/prices';
  import { ids } from '@/repo';
  test('real', () => expect([ids(), total(1)]).toEqual([[1], 3]));`;
const NEIGHBOURS = { 'a.test.ts': mocking(5), 'b.test.ts': REAL, 'c.test.ts': mocking(6), 'd.test.ts': REAL };

test.concurrent.each([
  [['./a.test.ts', './b.test.ts', './c.test.ts', './d.test.ts'], 4],
  [['./b.test.ts', './a.test.ts', './c.test.ts', './d.test.ts'], 4],
  [['--isolate'], 4],
  [['--isolate=modules'], 4],
  [['--parallel=2'], 4],
  [['--rerun-each=2'], 8],
])('no mock or patch reaches another file, with %j', (flags, count) =>
  expectToPass(count, NEIGHBOURS, flags),
);

test.concurrent("under --isolate=modules, a file's mocks and spies leave Bun's built-ins with it", () => {
  const testFile = (mocked, seen) => `
    import os from 'node:os';
    import { requireWith, spyOn } from 'liveseam';
    import { host } from 'wrapper';
    test('alone', () => {
      expect(host()).not.toBe('spied');
      spyOn(os, 'hostname').mockReturnValue('spied');
      expect(host()).toBe('spied');
      expect(requireWith('./both.cjs', { './${mocked}.cjs': { word: 'fake' } })).toEqual(${seen});
    });`;
  const files = {
    // In strict mode, Bun drops the frame of this function.
    'node_modules/wrapper/index.js': `'use strict'; const os = require('os'); exports.host = () => os.hostname();`,
    'one.cjs': "exports.word = 'real';",
    'two.cjs': "exports.word = 'real';",
    'both.cjs':
      "// liveseam-ignore\nmodule.exports = [require('./one.cjs').word, require('./two.cjs').word];",
    'a.test.ts': testFile('one', "['fake', 'real']"),
    'b.test.ts': testFile('two', "['real', 'fake']"),
  };
  return expectToPass(2, files, ['--isolate=modules']);
});

test.concurrent("Bun's matchers and clean-up take our mock functions, spies and automocks", async () => {
  const body = `
    import { automock, fn, mock, spyOn } from 'liveseam';
    import { query } from '@/db';
    import * as prices from '@/prices';
    mock('@/db');

    test('matchers', async () => {
      const made = fn((value) => value + 1).mockName('made');
      const tax = spyOn(prices, 'tax');
      const Till = spyOn(prices, 'Till');
      const buns = jest.fn();
      const later = fn(async () => 3);
      expect.assertions(15);
      expect(made).not.toHaveBeenCalled();
      made(1), buns(), prices.total(2), query(), new prices.Till(4), await later();
      expect(made).toHaveBeenCalledWith(expect.any(Number));
      expect(made).toHaveReturnedWith(2);
      expect(made).toHaveBeenCalledBefore(buns);
      expect(buns).toHaveBeenCalledBefore(tax);
      expect(tax).toHaveBeenCalledAfter(made);
      expect(tax).toHaveBeenCalledTimes(1);
      expect(tax).toHaveLastReturnedWith(4);
      expect(tax).not.toHaveBeenCalledWith(3);
      expect(tax).toBe(prices.tax);
      expect(Till).toHaveBeenLastCalledWith(4);
      expect(query).toHaveBeenCalled();
      expect(automock({ run() {} }).run).toHaveBeenCalledTimes(0);
      expect(later).toHaveResolvedWith(3);
      expect(buns).toHaveBeenCalledTimes(1);
    });
    test('a failure', () => {
      const made = fn();
      made('given');
      expect(() => expect(made).toHaveBeenCalledWith('wanted')).toThrow(/wanted[^]*given|given[^]*wanted/);
      expect(() => expect(made).not.toHaveBeenCalled()).toThrow('toHaveBeenCalled');
    });
    test('clean-up', () => {
      const made = fn().mockReturnValue(1);
      spyOn(prices, 'tax').mockReturnValue(0);
      made();
      jest.clearAllMocks();
      expect([made.mock.calls.length, made(), prices.total(1)]).toEqual([0, 1, 1]);
      jest.restoreAllMocks();
      expect(prices.total(1)).toBe(3);
      spyOn(prices, 'tax').mockReturnValue(0);
      RESTORE;
      expect(prices.total(1)).toBe(3);
      jest.resetAllMocks();
      expect(made()).toBeUndefined();
    });`;
  await expectToPass(9, {
    'imports.test.ts': `import { expect, jest, mock as bunsMock, test } from 'bun:test';${body.replace('RESTORE', 'bunsMock.restore()')}`,
    'globals.test.ts': body.replace('RESTORE', 'vi.restoreAllMocks()'),
    'vitest.test.ts': `import { expect, test, vi, vi as jest } from 'vitest';${body.replace('RESTORE', 'vi.restoreAllMocks()')}`,
  });
});

test.concurrent("Bun's own mock.module and spyOn work beside ours", () =>
  expectToPass(1, {
    'src/both.ts':
      "import { ids } from './repo'; import { tax } from './prices'; export const both = () => [ids(), tax(1)];",
    'a.test.ts': `
      import { expect, mock as bunsMock, spyOn, test } from 'bun:test';
      import { mock } from 'liveseam';
      import { both } from '@/both';
      import * as prices from '@/prices';
      mock('@/db', () => ({ query: () => [{ id: 7 }] }));
      test('both', () => {
        const tax = spyOn(prices, 'tax').mockReturnValue(8);
        expect(both()).toEqual([[7], 8]);
        tax.mockRestore();
        expect(both()).toEqual([[7], 2]);
        bunsMock.module('@/prices', () => ({ tax: () => 9 }));
        expect(both()).toEqual([[7], 9]);
      });`,
  }),
);

test.concurrent("Bun's own mock.module warns of a copy that it misses", async () => {
  const { output } = await bunTest({
    'src/outer.ts': "export { ids } from './repo';",
    'a.test.ts': `
      import { mock, test } from 'bun:test';
      import { importWith } from 'liveseam';
      test('both', async () => {
        await importWith('@/outer', { '@/db': { query: () => [] } });
        mock.module('@/repo', () => ({ ids: () => [9] }));
      });`,
  });
  expect(output).toMatch(/LIVESEAM_UNSUPPORTED.*Bun's own mock of \S+repo\.ts misses a copy/);
});

test.concurrent('a script that is imported as text or as a file does not run', async () => {
  const script = "export default 'ran';";
  const { output } = expectSuccess(
    await bunTest({
      ...Object.fromEntries(
        ['text', 'file', 'later', 'both', 'computed', 'left-out'].map((name) => [`${name}.js`, script]),
      ),
      'ignored.js': "// liveseam-ignore\nexport { default } from './left-out.js' with { type: 'text' };",
      'a.test.ts': `
        import text from './text.js' with { type: 'text' };
        import file from './file.js' with { type: 'file' };
        import both from './both.js';
        import leftOut from './ignored.js';
        test('data', async () => {
          const { default: later } = await import('./later.js', { with: { type: 'text' } });
          expect([text, later, file, both]).toEqual(["${script}", "${script}", import.meta.dir + '/file.js', 'ran']);
          const { default: computed } = await import('./computed' + '.js', { with: { type: 'text' } });
          expect([computed, leftOut]).toEqual(["${script}", "${script}"]);
          await import('./both.js', { with: { type: 'text' } });
        });`,
    }),
  );
  expect(output).toMatch(/LIVESEAM_UNSUPPORTED.*"\.\/both\.js" both as a module and as data/);
});

test.concurrent.each([
  ['with', PRELOAD],
  ['without', { 'bunfig.toml': '' }],
])("Bun's own spies reach a module's own calls, %s the preload", (_, config) =>
  expectToPass(4, {
    ...config,
    'src/till.ts': "import { tax } from './prices'; export const due = () => tax(1);",
    'a.test.ts': `
      import { expect, jest, mock, spyOn, test, vi } from 'bun:test';
      import * as prices from '@/prices';
      import { due } from '@/till';
      test.each([[spyOn], [jest.spyOn], [vi.spyOn]])('a spy', (spyOn) => {
        const tax = spyOn(prices, 'tax').mockReturnValue(8);
        expect([prices.tax(1), prices.total(1), due()]).toEqual([8, 9, 8]);
        expect(prices.tax).toHaveBeenCalledTimes(3);
        tax.mockRestore();
        expect([prices.tax(1), prices.total(1), due()]).toEqual([2, 3, 2]);
      });
      test('mock.module wins over an earlier spy', () => {
        spyOn(prices, 'tax').mockReturnValue(8);
        mock.module('@/prices', () => ({ tax: () => 9 }));
        expect(due()).toBe(9);
      });`,
  }),
);

test.concurrent("Bun's own spy goes on our mock, and over our spy", () =>
  expectToPass(1, {
    'a.test.ts': `
      import { expect, spyOn as bunsSpyOn, test } from 'bun:test';
      import { mock, spyOn } from 'liveseam';
      import * as db from '@/db';
      import * as prices from '@/prices';
      import { ids } from '@/repo';
      mock('@/db', () => ({ query: () => [] }));
      test('both', () => {
        bunsSpyOn(db, 'query').mockReturnValue([{ id: 7 }]);
        spyOn(prices, 'tax').mockReturnValue(1);
        bunsSpyOn(prices, 'tax').mockReturnValue(8);
        expect([ids(), prices.tax(1)]).toEqual([[7], 8]);
      });`,
  }),
);

test.concurrent("CommonJS, JSON, text, and Bun's own built-ins are mocked", () =>
  expectToPass(3, {
    'package.json': {},
    'src/settings.json': { mode: 'real' },
    'src/note.txt': 'real',
    'src/legacy.js': `
      const { hostname } = require('os');
      module.exports = { read: () => [hostname(), require('./settings.json').mode, require('bun').hash('a')], file: __filename };`,
    'src/store.ts': `
      import { Database } from 'bun:sqlite';
      import { $, hash } from 'bun';
      import { hostname } from 'os';
      import note from './note.txt';
      import settings from './settings.json';
      const { EOL } = require('os');
      export const read = () => [new Database().filename, hash('a'), typeof $, hostname(), note, settings.mode, EOL];`,
    'a.test.js': `
      const { mock } = require('liveseam');
      const legacy = require('./src/legacy');
      mock('os', () => ({ hostname: () => 'box' }));
      mock('./src/settings.json', () => ({ mode: 'fake' }));
      mock('bun', () => ({ hash: () => 1 }));
      test('CommonJS', () => {
        expect(legacy.read()).toEqual(['box', 'fake', 1]);
        expect(legacy.file).toEndWith('legacy.js');
      });`,
    'b.test.ts': `
      import { mock } from 'liveseam';
      import { hostname } from 'os';
      import { read } from '@/store';
      mock('bun:sqlite', () => ({ Database: class { filename = 'fake'; } }));
      mock('bun', (real) => ({ ...real, hash: () => 1 }));
      mock('os', () => ({ hostname: () => 'box', EOL: '|' }));
      mock('@/note.txt', () => ({ default: 'fake' }));
      mock('@/settings.json', () => ({ mode: 'fake' }));
      test('ES modules', () => expect([...read(), hostname()]).toEqual(['fake', 1, 'function', 'box', 'fake', 'fake', '|', 'box']));`,
    'c.test.ts': `
      import { read } from '@/store';
      test('real', () => expect(read()).toEqual([':memory:', Bun.hash('a'), 'function', require('os').hostname(), 'real', 'real', '\\n']));`,
  }),
);

test.concurrent('a spy on Bun, or on the namespace of "bun", reaches its imports', () =>
  expectToPass(2, {
    'src/tools.ts': `
      import { which } from 'bun';
      import * as bun from 'bun';
      export const find = () => [which('?'), bun.which('?'), Bun.which('?')];`,
    'a.test.ts': `
      import * as bun from 'bun';
      import { spyOn } from 'liveseam';
      import { find } from '@/tools';
      test.each([[() => Bun], [() => bun]])('a spy', (holder) => {
        const which = spyOn(holder(), 'which').mockReturnValue('fake');
        expect(find()).toEqual(['fake', 'fake', 'fake']);
        which.mockRestore();
        expect(find()).toEqual([null, null, null]);
      });`,
  }),
);

test.concurrent("the user's plugins keep their files, and macros run", () =>
  expectToPass(1, {
    'bunfig.toml': '[test]\npreload = ["liveseam/register", "./plugins.ts"]\n',
    'plugins.ts': `
      Bun.plugin({ name: 'own', setup(builder) {
        builder.onLoad({ filter: /generated\\.ts$/ }, () => ({ contents: 'export const from = "plugin"', loader: 'js' }));
        builder.onResolve({ filter: /^database$/ }, () => ({ path: import.meta.dir + '/src/db.ts' }));
      } });`,
    'src/generated.ts': 'export const from = "disk";',
    'src/macro.ts': 'export const answer = () => 42;',
    'a.test.ts': `
      import { mock } from 'liveseam';
      import { from } from '@/generated';
      import { answer } from './src/macro' with { type: 'macro' };
      import { ids } from '@/repo';
      mock('database', () => ({ query: () => [{ id: 7 }] }));
      test('plugins', () => expect([from, answer(), ids()]).toEqual(['plugin', 42, [7]]));`,
  }),
);

test.concurrent('copies of one module that load at the same time keep their own mocks', () =>
  expectToPass(1, {
    'src/lazy.ts':
      "export { ids } from './repo'; export const later = async () => (await import('./db')).query()[0].id;",
    'a.test.ts': `
      import { importWith } from 'liveseam';
      const withId = (id) => importWith('./src/lazy', { './src/db': { query: () => [{ id }] } });
      test('at once', async () => {
        const copies = await Promise.all([2, 3, 4].map(withId));
        expect(copies.flatMap((each) => each.ids())).toEqual([2, 3, 4]);
        expect(await Promise.all(copies.map((each) => each.later()))).toEqual([2, 3, 4]);
      });`,
  }),
);

test.concurrent.each([[[]], [['--isolate=modules']]])(
  'autoRestore follows blocks, hooks and overlapping tests, with %j',
  (flags) => {
    const suite = `
    import { spyOn } from 'liveseam';
    import * as prices from '@/prices';
    const setTax = (value) => void spyOn(prices, 'tax').mockReturnValue(value);
    const taxIs = (value) => () => expect(prices.tax(1)).toBe(value);
    describe('hooks', () => {
      beforeAll(() => setTax(3));
      describe.each([4])('inner %d', (value) => {
        setTax(value);
        test('body', taxIs(4));
      });
      describe('each', () => {
        beforeEach(() => (taxIs(3)(), setTax(5)));
        test.each([1, 2])('before each', taxIs(5));
      });
      test('block', taxIs(3));
    });
    describe.concurrent('overlap', () => {
      for (const value of [6, 7])
        test('own', async () => {
          setTax(value);
          await Bun.sleep(1);
          taxIs(value)();
        });
    });
    test('file', taxIs(2));`;
    return expectToPass(
      14,
      {
        'package.json': { liveseam: { autoRestore: true } },
        'a.test.ts': `import { beforeAll, beforeEach, describe, expect, test } from 'bun:test';${suite}`,
        'b.test.ts': suite,
      },
      flags,
    );
  },
);

test.concurrent('a suite that mocks nothing reports the same with the preload as without', async () => {
  const files = {
    'src/script.js':
      '#!/usr/bin/env bun\nexport const strict = (function () { return this; })() === undefined;',
    'a.test.ts': `
      import { describe, expect, mock, test } from 'bun:test';
      import { Till, total } from '@/prices';
      import { strict } from '@/script';
      expect.extend({ toBeOdd: (value) => ({ pass: value % 2 === 1 }) });
      describe.each([1])('till %d', (cash) => {
        test('opens', () => expect(new Till(cash).open()).toBeOdd());
        describe.skipIf(true)('skipped', () => test('never', () => {}));
      });
      describe.todo('later');
      describe('tools', () => {
        test('snapshot', () => {
          expect([total(1), strict]).toMatchInlineSnapshot();
        });
        test('short line', () => {
          // A comment
          expect(total(2)).toMatchInlineSnapshot(\`0\`);
          expect('.toMatchInlineSnapshot(').toMatchInlineSnapshot();
        });
        test('asymmetric', () => expect({ a: 'b' }).toEqual({ a: expect.not.stringContaining('c') }));
        test('promise', () => expect(Promise.resolve(mock())).resolves.not.toHaveBeenCalled());
      });`,
  };
  const [without, withOurs] = await Promise.all(
    [{}, PRELOAD].map(async (preload) => {
      const project = createProject({ ...SHOP, ...files, ...preload }, { bare: true });
      const flags = ['--update-snapshots', '--reporter=junit', '--reporter-outfile=report.xml'];
      expectSuccess(await runBinary(project, bunTestArgs(flags, [])));
      return [project.read('a.test.ts'), project.read('report.xml').replace(/ time(stamp)?="[^"]*"/g, '')];
    }),
  );
  expect(withOurs).toEqual(without);
});

test.concurrent('a failure names the lines of the source, and an unused mock is reported', async () => {
  const { status, output } = await bunTest({
    'src/broken.ts':
      "import { query } from './db';\ntype Unused = 1;\n\nexport function fail() {\n  throw new Error('no ' + query());\n}",
    'a.test.ts': [
      "import { mock } from 'liveseam';",
      "import { fail } from '@/broken';",
      "test('fails', () => {",
      '  fail();',
      '});',
      "mock('@/db', () => ({",
      "  query: () => 'rows',",
      '}));',
      "mock('@/prices');",
    ].join('\n'),
  });
  expect(status).toBe(1);
  expect(output).toMatch(/no rows\s+at fail \(\S+broken\.ts\S*:5:\d+\)\s+at .*a\.test\.ts:4:/);
  expect(output).toMatch(/LIVESEAM_UNUSED_MOCK.*a\.test\.ts:9 mocks "@\/prices"/);
});

test.concurrent('coverage, which Bun cannot measure for what a plugin loads, is refused', async () => {
  const files = { 'a.test.ts': "import { total } from '@/prices'; test('runs', () => void total(1));" };
  const { status, output } = await bunTest(files, ['--coverage']);
  expect(status).toBe(1);
  expect(output).toMatch(/LIVESEAM_COVERAGE_UNMAPPED.*\.ts would be wrong/);
});

test.concurrent("without the preload, the error gives Bun's line", async () => {
  const { status, output } = await bunTest({ 'bunfig.toml': '', 'a.test.ts': mocking(5) });
  expect(status).toBe(1);
  expect(output).toMatch(/LIVESEAM_NOT_COMPILED.*bun test --preload liveseam\/register/);
});

test.concurrent('--changed warns of a load that it cannot follow, with a line that mends that', async () => {
  const loading = "import { importWith } from 'liveseam';\ntest('loads', () => importWith('@/prices'));\n";
  const project = createProject(
    { ...PRELOAD, ...SHOP, 'test/a.test.ts': loading, '.gitignore': 'node_modules' },
    { bare: true },
  );
  const run = async (...flags) => expectSuccess(await runBinary(project, bunTestArgs(flags, []))).output;
  const git = async (...args) =>
    expectSuccess(
      await project.run('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args]),
    );
  await git('init', '--quiet');
  expect(await run()).not.toContain('LIVESEAM_');
  const [, line] = /HIDDEN_DEPENDENCY.*a\.test\.ts loads \S+prices\.ts.*\n(.*)/.exec(await run('--changed'));

  project.write({ 'test/a.test.ts': loading + line });
  await git('add', '.');
  await git('commit', '--quiet', '--message=all');
  project.write({ 'src/prices.ts': 'export const changed = true;' });
  const output = await run('--changed');
  expect(output).toMatch(/^ 1 pass$/m);
  expect(output).not.toContain('LIVESEAM_');
});
