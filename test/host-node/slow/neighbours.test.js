// Other tools that hook Node's loaders, before and after ours.
// @also-on node-22 node-24 node-26 node-edges
const {
  HAS_REGISTER_HOOKS,
  NODE_MAJOR,
  NO_ISOLATION,
  REGISTER,
  USES_HOOKS_THREAD,
  createProject,
  fromMatrix,
  mochaArgs,
  nodeTestArgs,
  onEveryNode,
  tapArgs,
} = require('../../support');
const { keptApart, seenBy, suiteIn } = require('../../runtime/slow/test-files/suite');
const { MOCKED_AND_SPIED, esmProgram, inBothOrders, printed } = require('../support');

const hookStyles = {
  'module.register': `
    import { register } from 'node:module';
    register('./hooks.js', import.meta.url);`,
  ...(HAS_REGISTER_HOOKS && {
    'module.registerHooks': `
      import { registerHooks } from 'node:module';
      import * as hooks from './hooks.js';
      registerHooks({ ...hooks });`,
  }),
};

const HOOKS = `
  import { readFileSync } from 'node:fs';
  export const resolve = (specifier, context, next) =>
    next(specifier.startsWith('~/') ? new URL(specifier.slice(2), import.meta.url).href : specifier, context);
  export function load(url, context, next) {
    if (!/\\.txt(\\?|$)/.test(url)) return next(url, context);
    const source = 'export default ' + JSON.stringify(readFileSync(new URL(url), 'utf8'));
    return { format: 'module', source, shortCircuit: true };
  }`;

describe.each(Object.entries(hookStyles))('a loader that uses %s', (_, loader) => {
  test.concurrent.each(inBothOrders(['--import', './loader.js']))(
    onEveryNode('%s ours'),
    async (_, flags) => {
      const project = createProject({
        'loader.js': loader,
        'hooks.js': HOOKS,
        'kept.txt': 'kept',
        'mocked.txt': 'real',
        'db.js': "export const query = () => 'real'; throw new Error('the real module ran');",
        'repo.js': `
        import { query } from '~/db.js';
        import kept from './kept.txt';
        import mocked from './mocked.txt';
        export const atLoad = [query(), kept, mocked].join(' ');`,
        'main.js': `
        import { mock } from 'liveseam';
        import { atLoad } from '~/repo.js';
        mock('~/db.js', () => ({ query: () => 'mock' }));
        mock('./mocked.txt', () => ({ default: 'text' }));
        console.log(atLoad);`,
      });
      expect(await printed(project, [...flags, 'main.js'])).toBe('mock kept text');
    },
  );
});

// Such a loader blocks the main thread while our hooks thread loads a file. Without isolation, the runner of
// Node 23 cancels a file that has a top-level await, as hoisting gives it.
(USES_HOOKS_THREAD && HAS_REGISTER_HOOKS && NODE_MAJOR !== 23 ? test.concurrent : test.skip)(
  onEveryNode('beside module.registerHooks, files that share a process keep their mocks or get an error'),
  async () => {
    const { library, paths, setUp, tests } = suiteIn('js');
    const project = createProject({
      ...library,
      ...tests((name, body) => `import { it } from 'node:test'; it('${name}', ${body});`),
      'loader.js': hookStyles['module.registerHooks'],
      'hooks.js': HOOKS,
    });
    const flags = nodeTestArgs([NO_ISOLATION], [...REGISTER, '--import', './loader.js', '--import', setUp]);
    const [mocking, plain, withHelper] = paths;
    expect(await seenBy(project, [...flags, mocking, plain])).toEqual(keptApart().slice(0, 2));
    const { output } = await project.node([...flags, withHelper]);
    expect(output).toMatch(/LIVESEAM_UNSUPPORTED.*c\.js imports a helper that mocks/);
  },
);

// Where our hooks run on the main thread, no two imports resolve at once.
(USES_HOOKS_THREAD ? test.concurrent : test.skip)(
  onEveryNode('an import that waits in another loader keeps its importer while a test file loads'),
  async () => {
    const project = createProject({
      'loader.js': hookStyles['module.register'],
      'hooks.js': `
        let begin, release;
        const begun = new Promise((resolve) => (begin = resolve));
        const released = new Promise((resolve) => (release = resolve));
        // Node gives up on a waiting hook once its thread has nothing else to do.
        setTimeout(() => {}, 60_000);
        export async function resolve(specifier, context, next) {
          if (specifier === './name.js') await (begin(), released);
          if (specifier === './repo.js') release();
          return next(specifier, context);
        }
        export async function load(url, context, next) {
          if (url.endsWith('a.test.js')) await begun;
          return next(url, context);
        }`,
      'name.js': "export default 'beside the test';",
      'other/name.js': "export default 'beside its importer';",
      'other/late.js': "export const name = async () => (await import('./name.js')).default;",
      'repo.js': 'export {};',
      'a.test.js': "import { spyOn } from 'liveseam'; import './repo.js';",
      'main.js': `
        import { name } from './other/late.js';
        const test = import('./a.test.js');
        console.log(await name());
        await test;`,
    });
    const args = ['--import', './loader.js', ...REGISTER, 'main.js'];
    expect(await printed(project, args)).toBe('beside its importer');
  },
);

describe('c8', () => {
  const FEE = `import { rate } from './rate.js';
export function fee(amount) {
  if (amount < 0) {
    throw new Error('negative');
  }
  return amount * rate();
}
export function refund() {
  return 0;
}
`;
  const files = { 'rate.js': 'export const rate = () => 1;', 'fee.js': FEE };

  async function coverageOfFee(project, args) {
    const c8 = [project.bin('c8'), '--reporter=json-summary', '--include=fee.js', process.execPath];
    await printed(project, [...c8, ...args]);
    const { lines, functions } = JSON.parse(project.read('coverage/coverage-summary.json')).total;
    return { lines, functions };
  }

  test.concurrent("counts a mocked file's importer as it does without us", async () => {
    const project = createProject({
      ...files,
      'plain.js': "import { fee } from './fee.js'; fee(1);",
      'mocking.js': `
        import { mock } from 'liveseam';
        import { fee } from './fee.js';
        mock('./rate.js', () => ({ rate: () => 3 }));
        fee(1);`,
    });
    const plain = await coverageOfFee(project, ['plain.js']);
    expect(plain.lines).toMatchObject({ total: 10, covered: 6 });
    expect(await coverageOfFee(project, [...REGISTER, 'mocking.js'])).toEqual(plain);
  });

  test.concurrent('adds up the copies that test files of one process have', async () => {
    const testFile = (call) => `
      import { mock } from 'liveseam';
      import { fee, refund } from './fee.js';
      mock('./rate.js', () => ({ rate: () => 3 }));
      it('runs', () => void ${call});`;
    const project = createProject({
      ...files,
      'a.test.js': testFile('fee(1)'),
      'b.test.js': testFile('refund()'),
    });
    const { lines } = await coverageOfFee(project, mochaArgs(project, ['*.test.js']));
    expect(lines).toMatchObject({ total: 10, covered: 8 });
  });
});

test.concurrent('tap, with its own TypeScript compiler and coverage left on', async () => {
  const files = esmProgram('ts', ': string');
  const project = createProject(
    {
      ...files,
      'a.test.ts': `import t from 'tap';${files['main.ts']} t.pass();`,
      '.taprc': {
        'node-arg': ['--import=liveseam/register'],
        'allow-incomplete-coverage': true,
        timeout: 120,
      },
    },
    { links: fromMatrix(['tap']) },
  );
  expect(await printed(project, tapArgs(project, ['a.test.ts']))).toContain(MOCKED_AND_SPIED);
});
