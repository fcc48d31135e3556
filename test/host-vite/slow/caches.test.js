// A warm run of Vitest compiles nothing, and gives what a cold one would.
// @also-on node-24
const { readdirSync, rmSync, statSync } = require('node:fs');
const {
  createProject,
  expectSuccess,
  fromNode22,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
} = require('../../support');

const ANNOUNCER = `{ name: 'announcer', transform(_, id) { if (/\\/src\\/|test\\.ts$/.test(id)) console.log('transformed', id); } }`;

const testFile = (head, printed) => `import { test } from 'vitest';
import { importWith, internals, mock } from 'liveseam';
${head}
test('prints', async () => console.log('got ' + [${printed}].join()));`;

const FILES = {
  'src/db.ts': `export const query = (): string => 'real';\nthrow new Error('the real db ran');`,
  'src/left-alone.ts': `// liveseam-ignore\nimport { query } from './db';\nexport const kept: string = query();`,
  'src/app.ts': `import { kept } from './left-alone';\nconst hidden = 'hidden';\nexport const atLoad = kept;`,
  'src/mail.ts': `export const send = () => 'real';`,
};

function createSuite(files, { test = '', links = vitest5() } = {}) {
  const config = inNode({ plugins: `[liveseam(), ${ANNOUNCER}]`, test });
  const project = createProject({ ...FILES, ...files, 'vitest.config.js': config }, { links });
  async function run() {
    const { output } = expectSuccess(await project.node(vitestArgs(project)));
    const transformed = [...output.matchAll(/^transformed .*\/(.*)/gm)].map((match) => match[1]).sort();
    return { got: /^got (.*)/m.exec(output)[1], transformed };
  }
  return { project, run };
}

const MOCKS_DB = testFile(
  `import { atLoad } from './src/app';\nmock('./src/db', () => ({ query: () => 'fake' }));`,
  `atLoad, (await importWith('./src/app', { './src/db': { query: () => 'fresh' } })).atLoad`,
);

onOneNode("where Vitest has no cache, Babel's output comes from ours", async () => {
  const { project, run } = createSuite({ 'a.test.ts': MOCKS_DB }, { links: {} });
  const cache = project.path('node_modules/.cache/liveseam');
  const versions = () => readdirSync(cache).map((name) => `${name} ${statSync(`${cache}/${name}`).mtimeMs}`);
  const cold = await run();
  const written = versions();
  expect(written.length).toBeGreaterThan(cold.transformed.length);
  expect(await run()).toEqual({ ...cold, got: 'fake,fresh' });
  expect(versions()).toEqual(written);
  project.write({ 'src/app.ts': FILES['src/app.ts'].replace('= kept', "= kept + '!'") });
  expect((await run()).got).toBe('fake!,fresh!');
});

fromNode22("mocks reach modules that come from Vitest's cache, and options are in its key", async () => {
  const { project, run } = createSuite({ 'a.test.ts': MOCKS_DB });
  expect((await run()).transformed).toEqual(['a.test.ts', 'app.ts', 'db.ts', 'left-alone.ts']);
  rmSync(project.path('node_modules/.cache/liveseam'), { recursive: true });
  expect(await run()).toEqual({ got: 'fake,fresh', transformed: [] });
  project.write({
    'package.json': { type: 'module', liveseam: { internals: true } },
    'a.test.ts': MOCKS_DB.replace('[atLoad,', "[internals(await import('./src/app')).hidden,"),
  });
  expect((await run()).got).toBe('hidden,fresh');
});

fromNode22('a cached test file follows the exports and the __mocks__ file of what it mocks', async () => {
  const { project, run } = createSuite({
    'a.test.ts': testFile(
      `import * as mail from './src/mail';\nimport * as db from './src/db';\nmock('./src/mail');\nmock('./src/db', () => ({}));`,
      `mail.send(), await Promise.resolve().then(() => db.count).catch((error) => error.code)`,
    ),
    'src/db.ts': 'export const query = 1;',
  });
  const before = await run();
  project.write({
    'src/__mocks__/mail.ts': `export const send = () => 'manual';`,
    'src/db.ts': 'export const query = 1, count = 2;',
  });
  const after = await run();
  expect([before.got, after.got]).toEqual([',', 'manual,LIVESEAM_MISSING_EXPORT']);
  expect(after.transformed).not.toContain('a.test.ts');
});

fromNode22('a cached importer of a virtual module finds the file once it is written', async () => {
  const head = `import { word } from './src/uses-word';`;
  const { project, run } = createSuite({
    'src/uses-word.ts': `export { word } from './word';`,
    'a.test.ts': testFile(
      `${head}\nmock('./src/word', () => ({ word: 'virtual' }), { virtual: true });`,
      'word',
    ),
  });
  expect((await run()).got).toBe('virtual');
  expect((await run()).got).toBe('virtual');
  project.write({ 'src/word.ts': `export const word = 'written';`, 'a.test.ts': testFile(head, 'word') });
  expect((await run()).got).toBe('written');
});
