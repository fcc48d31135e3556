// What is particular to Vite and Vitest. The features that all hosts share are in test/cases.
// @also-on node-24
const {
  IS_MATRIX,
  IS_REPEAT,
  NODE_MAJOR,
  createProject,
  expectSuccess,
  inBrowser,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
} = require('../support');

const manyNames = Array.from({ length: 2000 }, (_, index) => `export const näme${index} = 'real';`);

const FILES = {
  'src/db.ts': `export const query = (): string => 'real';\nthrow new Error('the real db ran');`,
  'src/zone.ts': `export const zone = (): string => 'real';`,
  'src/clock.ts': `import { query } from '@/db';\nexport const now = (): string => 'real ' + query();`,
  'src/left alone.ts': `// liveseam-ignore\nimport { query } from './db';\nexport const kept: string = query();`,
  'src/many.js': manyNames.join('\n'),
  'src/pages/home.ts': `import { query } from '../db';\nexport default query();`,
  'src/app.ts': `import { query } from '@/db';
    import { now } from './clock';
    import { zone } from './zone';
    export const atLoad = [query(), now(), zone()];
    export const page = async (name: string) => (await import(\`./pages/\${name}.ts\`)).default;
    export function fail(): never {
      throw new Error('here');
    }`,

  'aliases.test.ts': `import { expect, test } from 'vitest';
    import { mock } from 'liveseam';
    import { atLoad, page } from './src/app';
    import { kept } from './src/left alone';
    import { näme1999 } from './src/many.js';
    mock('@/db', () => ({ query: () => 'fake' }));
    mock('./src/many.js', (real) => ({ ...real, näme1999: 'fake' }));
    test('an alias and a relative path are one module', () => expect(atLoad).toEqual(['fake', 'real fake', 'real']));
    test('a mock reaches a file that is not compiled', () => expect(kept).toBe('fake'));
    test('a mock reaches below an import() with a variable', async () => expect(await page('home')).toBe('fake'));
    test('a message longer than a URL arrives', () => expect(näme1999).toBe('fake'));
    test('a computed path is refused', () => {
      expect(() => mock(['.', 'src', 'zone'].join('/'))).toThrow('LIVESEAM_UNSUPPORTED');
    });`,

  'beside.test.ts': `import { expect, test, vi } from 'vitest';
    import { fn, mock, spyOn } from 'liveseam';
    import { atLoad } from './src/app';
    import * as zones from './src/zone';
    const { zone } = await vi.hoisted(async () => await import('./src/zone'));
    vi.mock(import('./src/clock'), () => ({ now: () => 'vi ' + zone() }));
    mock('./src/db', () => ({ query: () => 'fake' }));
    test('vi.mock replaces a module that leads to a mock', () => expect(atLoad).toEqual(['fake', 'vi real', 'real']));
    test('vi.spyOn works on a namespace', async () => {
      const spy = vi.spyOn(zones, 'zone').mockReturnValue('spy');
      expect((await import('./src/zone')).zone()).toBe('spy');
      spy.mockRestore();
      expect(zones.zone()).toBe('real');
    });
    test('the matchers take our functions', () => {
      const [first, second] = [fn((n: number) => n + 1), spyOn(zones, 'zone')];
      first(1);
      zones.zone();
      expect(first).toHaveBeenCalledExactlyOnceWith(1);
      expect(first).toHaveReturnedWith(2);
      expect(first).toHaveBeenCalledBefore(second);
      expect(() => expect(second).toHaveBeenCalledTimes(2)).toThrow('but got 1 times');
    });`,

  'getters.test.ts': `import { expect, test, vi } from 'vitest';
    import { mock } from 'liveseam';
    import * as zones from './src/zone';
    test('a read past our proxy is one call of a spy on the getter', () => {
      mock('./src/zone', () => ({})).restore();
      const getter = vi.spyOn(zones, 'zone', 'get').mockReturnValueOnce(() => 'once');
      expect([zones.zone(), zones.zone(), getter.mock.calls.length]).toEqual(['once', 'real', 2]);
    });`,

  'problems.test.ts': `import { test } from 'vitest';
    import { mock } from 'liveseam';
    import { fail } from './src/app';
    mock('./src/db', () => ({ query: () => 'fake' }));
    mock('./src/many.js', () => ({}));
    test('fails', fail);`,
};

const vite = "resolve: { alias: { '@': import.meta.dirname + '/src' } },";
const hosts = [
  ...(IS_REPEAT ? [] : [['Vitest 4', inNode, () => ({})]]),
  ...(IS_MATRIX && NODE_MAJOR >= 22
    ? [
        ['Vitest 5', inNode, vitest5],
        ['Vitest 5 in Chromium', inBrowser, vitest5],
      ]
    : []),
];

onOneNode("a read past our proxy is one call of Vitest's spy on the getter", async () => {
  const project = createProject({ ...FILES, 'vitest.config.js': inNode({ vite }) });
  expect(expectSuccess(await project.node(vitestArgs(project, ['getters']))).output).toMatch(
    /Tests +1 passed/,
  );
});

describe.each(hosts)('%s', (_, config, links) => {
  function run(files, options) {
    const project = createProject(
      { ...FILES, 'vitest.config.js': config({ vite, options }) },
      { links: links() },
    );
    return project.node(vitestArgs(project, files));
  }

  test("follows aliases, and works beside Vitest's own mocks and matchers", async () => {
    const { output } = expectSuccess(await run(['aliases', 'beside']));
    expect(output).toMatch(/Tests +8 passed/);
    expect(output).not.toMatch(/warning|LIVESEAM_/i);
  });

  test("shows an error at the user's own line, and can make an unused mock an error", async () => {
    const { output, status } = await run(['problems'], "{ unusedMocks: 'error' }");
    expect(status).toBe(1);
    expect(output).toMatch(/src\/app\.ts:7:1[23]/);
    expect(output).toMatch(
      /Error: \[LIVESEAM_UNUSED_MOCK\] .*problems\.test\.ts:5 mocks "\.\/src\/many\.js"/,
    );
  });
});
