// `deno test` on projects as its users write them: TypeScript and JSX with no Babel preset, import maps, and steps.
const {
  createProject,
  denoTestArgs,
  expectSuccess,
  fromMatrix,
  manifestForDeno,
  runBinary,
} = require('../../support');

const SHOP = {
  'package.json': manifestForDeno('clock'),
  'deno.json': {
    imports: { '@/': './src/', time: 'npm:clock@1' },
    compilerOptions: { jsx: 'react', jsxFactory: 'h' },
  },
  'node_modules/clock/package.json': { name: 'clock', version: '1.0.0' },
  'node_modules/clock/index.js': "exports.now = () => require('./hour.json').hour;",
  'node_modules/clock/hour.json': { hour: 12 },
  'src/db.ts': `
    export interface Row { id: number }
    export const query = (): Row[] => [{ id: 1 }];
    console.log('the real db ran');`,
  'src/prices.ts': `
    export enum Rate { Usual = 2 }
    export function tax(amount: number): number { return amount * Rate.Usual; }
    export const total = (amount: number) => amount + tax(amount);`,
  'src/repo.ts': `
    import { query, Row } from '@/db.ts';
    export const ids = () => query().map((row: Row) => row.id);`,
  'same.ts': `
    export function same(actual: unknown, expected: unknown): void {
      if (JSON.stringify(actual) !== JSON.stringify(expected)) throw new Error('Got ' + JSON.stringify(actual));
    }`,
};

const denoTest = (files, flags = ['--no-check'], { preload, ...options } = {}) =>
  runBinary(createProject({ ...SHOP, ...files }, { bare: true, ...options }), denoTestArgs(flags, preload));

async function expectToPass(count, ...run) {
  const { output } = expectSuccess(await denoTest(...run));
  expect(output).toMatch(new RegExp(`^ok \\| ${count} passed`, 'm'));
  expect(output).not.toContain('[LIVESEAM_');
  return output;
}

test.concurrent.each([
  ['7', undefined],
  ['8', () => fromMatrix(['@babel/core'], 'babel-8')],
])(
  'Deno checks and compiles TypeScript and TSX, and follows its import map, with Babel %s',
  async (_, links) => {
    const files = {
      'src/logo.tsx': 'export const Logo = (): any => "real";',
      'src/page.tsx': `
      import { Logo } from './logo.tsx';
      import { now } from 'time';
      const h = (type: () => unknown) => type();
      export const page = () => [<Logo />, now()];`,
      'shop.test.ts': `
      import { importWith, mock, spyOn } from 'npm:liveseam';
      import { Row } from '@/db.ts';
      import { page } from '@/page.tsx';
      import * as prices from '@/prices.ts';
      import { ids } from './src/repo.ts';
      import { same } from './same.ts';

      mock('@/db.ts', () => ({ query: (): Row[] => [{ id: 7 }] }));
      mock('./src/logo.tsx', () => ({ Logo: () => 'fake' }));
      mock('npm:clock@1', () => ({ now: () => 3 }));

      Deno.test('TypeScript', async () => {
        spyOn(prices, 'tax').mockReturnValue(1);
        same([ids(), page(), prices.total(10)], [[7], ['fake', 3], 11]);
        const fresh = await importWith<any>('@/page.tsx', { time: { now: () => 4 } });
        same(fresh.page(), ['fake', 4]);
      });`,
    };
    expect(await expectToPass(1, files, [], { links: links?.() })).not.toContain('the real db ran');
  },
);

test.concurrent('a file that mocks nothing loads packages, CommonJS, JSON and ES modules as it did', () =>
  expectToPass(1, {
    'src/settings.json': { mode: 'real' },
    'node_modules/clock/zone.mjs': "export { zone } from './utc.mjs';",
    'node_modules/clock/utc.mjs': "export const zone = 'UTC';",
    'src/late.cjs': "exports.read = () => [require('clock/zone.mjs').zone, require('./repo.ts').ids()];",
    'src/legacy.cts':
      "const mode: string = require('./settings.json').mode; module.exports = { mode, total: require('./prices.ts').total };",
    'a.test.ts': `
      import { now } from 'npm:clock@1';
      import late from '@/late.cjs';
      import legacy from '@/legacy.cts';
      import * as prices from '@/prices.ts';
      import settings from '@/settings.json' with { type: 'json' };
      import { same } from './same.ts';
      Deno.test('real', async () => {
        same([now(), legacy.mode, legacy.total === prices.total, settings.mode], [12, 'real', true, 'real']);
        same(late.read(), ['UTC', [1]]);
        same(await import('./absent' + '.ts').catch((error) => error.code), 'ERR_MODULE_NOT_FOUND');
      });`,
  }),
);

test.concurrent('a module that does not exist is mocked below a path that Deno does not follow ahead', () =>
  expectToPass(1, {
    'src/user.ts':
      "import { a } from 'absent'; import { b } from './generated.ts'; export const both = [a, b];",
    'a.test.ts': `
      import { mock } from 'liveseam';
      import { same } from './same.ts';
      mock('absent', () => ({ a: 1 }), { virtual: true });
      mock('./src/generated.ts', () => ({ b: 2 }), { virtual: true });
      Deno.test('virtual', async () => same((await import('./src/user.ts')).both, [1, 2]));`,
  }),
);

test.concurrent("autoRestore follows Deno's tests, hooks and steps, and those of node:test", () => {
  const header = `
    import { spyOn } from 'liveseam';
    import * as prices from '@/prices.ts';
    import { same } from './same.ts';
    const setTax = (value: number) => void spyOn(prices, 'tax').mockReturnValue(value);
    const taxIs = (value: number) => () => same(prices.tax(1), value);`;
  return expectToPass(5, {
    'package.json': { ...SHOP['package.json'], liveseam: { autoRestore: true } },
    'deno.test.ts': `${header}
      Deno.test.beforeEach(() => (taxIs(2)(), setTax(3)));
      Deno.test('steps', async (t) => {
        await t.step('patches', () => setTax(4));
        await t.step({ name: 'restored', fn: taxIs(3) });
      });
      Deno.test({ name: 'object', fn: () => setTax(5) });
      Deno.test(function named() { taxIs(3)(); });`,
    'node.test.ts': `${header}
      import { before, beforeEach, describe, it } from 'node:test';
      describe('block', () => {
        before(() => setTax(3));
        it('patches', () => (taxIs(3)(), setTax(4)));
        it('restored', taxIs(3));
        describe('each', () => {
          beforeEach(() => (taxIs(3)(), setTax(5)));
          it('first', taxIs(5));
          it('second', taxIs(5));
        });
      });
      it('file', taxIs(2));`,
  });
});

test.concurrent('a failure names the lines of the source, and an unused mock is reported', async () => {
  const { status, output } = await denoTest({
    'src/broken.ts':
      "import { query } from './db.ts';\ntype Unused = 1;\n\nexport function fail() {\n  throw new Error('no ' + query());\n}",
    'a.test.ts': [
      "import { mock } from 'liveseam';",
      "import { fail } from '@/broken.ts';",
      'interface Unused {}',
      "Deno.test('fails', () => {",
      '  fail();',
      '});',
      "mock('@/db.ts', () => ({",
      "  query: () => 'rows',",
      '}));',
      "mock('@/prices.ts');",
    ].join('\n'),
  });
  expect(status).toBe(1);
  expect(output).toMatch(/at (\w+\.)?fail \(\S+broken\.ts:5:9\)\s+at .*a\.test\.ts:5:3/);
  expect(output).toMatch(/LIVESEAM_UNUSED_MOCK.*a\.test\.ts:10 mocks "@\/prices.ts"/);
});

test.concurrent(
  "a patch on process.env ends with its file, although Deno's files share the variables",
  () => {
    const file = `
    import { replace } from 'liveseam';
    import { same } from './same.ts';
    Deno.test('patches', () => {
      same([process.env.SHOP_URL, process.env.NO_COLOR], [undefined, '1']);
      replace(process.env, 'SHOP_URL', 'fake');
      replace(process.env, 'NO_COLOR', 'fake');
    });`;
    return expectToPass(2, { 'a.test.ts': file, 'b.test.ts': file });
  },
);

test.concurrent(
  '--related warns of a load that it cannot follow, and --parallel of a patched variable',
  async () => {
    const header = "import { importWith, replace } from 'liveseam';";
    const files = {
      'hidden.test.ts': `${header} Deno.test('hidden', async () => void (await importWith('./src/prices.ts')));`,
      'written.test.ts': `${header} Deno.test('written', async () => void (await importWith(import('./src/prices.ts'))));`,
      'variable.test.ts': `${header} Deno.test('variable', () => void replace(process.env, 'SHOP_URL', 'fake'));`,
    };
    const related = Object.keys(files).map((name) => `--related=${name}`);
    const { output } = expectSuccess(await denoTest(files, ['--no-check', '--parallel', ...related]));
    expect(output).toMatch(/^ok \| 3 passed/m);
    expect(output.match(/\[LIVESEAM_.*/g).sort()).toEqual([
      expect.stringMatching(/HIDDEN_DEPENDENCY.*hidden\.test\.ts loads \S+prices\.ts/),
      expect.stringMatching(/SCOPE_OVERLAP.*--parallel.*"SHOP_URL"/),
    ]);
  },
);

test.concurrent('coverage, which Deno cannot measure under a load hook, is refused', async () => {
  const { status, output } = await denoTest({ 'a.test.ts': "Deno.test('empty', () => {});" }, [
    '--no-check',
    '--coverage',
  ]);
  expect(status).toBe(1);
  expect(output).toContain('LIVESEAM_COVERAGE_UNMAPPED');
});

test.concurrent("without the preload, the error gives Deno's line", async () => {
  const files = { 'a.test.ts': "import { mock } from 'liveseam'; mock('@/db.ts');" };
  const { status, output } = await denoTest(files, ['--no-check'], { preload: [] });
  expect(status).toBe(1);
  expect(output).toMatch(/LIVESEAM_NOT_COMPILED.*deno test -A --preload npm:liveseam\/register/);
});
