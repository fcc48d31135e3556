// Mocks and spies reach the modules that Vitest loads in ways of its own.
// @also-on node-24
const {
  NODE_MAJOR,
  createProject,
  expectSuccess,
  fromMatrix,
  fromNode22,
  inNode,
  onOneNode,
  vitest5,
  vitestArgs,
} = require('../../support');

const latest = () => (NODE_MAJOR >= 22 ? vitest5() : {});

async function run(files, settings, links = latest()) {
  const config = inNode({ test: `globals: true, ${settings}` });
  const project = createProject({ ...files, 'vitest.config.js': config }, { links });
  return expectSuccess(await project.node(vitestArgs(project))).output;
}

const sender = (name, code, type) => ({
  [`node_modules/${name}/package.json`]: { name, version: '1.0.0', main: 'index.js', type },
  [`node_modules/${name}/index.js`]: code,
});

test("packages from Vite's optimizer", async () => {
  const files = {
    ...sender('plain', `exports.send = () => 'real';`),
    ...sender('flagged', `exports.__esModule = true;\nexports.send = () => 'real';`),
    ...sender('modern', `export const send = () => 'real';`, 'module'),
    'notify.js': `import { send as a } from 'plain';
import { send as b } from 'flagged';
import { send as c } from 'modern';
export const notify = () => [a(), b(), c()];`,
    'mocks.test.js': `import { mock } from 'liveseam';
import { notify } from './notify.js';
mock('plain');
mock('flagged');
mock('modern', { spy: true });
test('mocks', () => expect(notify()).toEqual([undefined, undefined, 'real']));`,
    'spies.test.js': `import { importActual, spyOn } from 'liveseam';
import * as plain from 'plain';
import * as flagged from 'flagged';
import * as modern from 'modern';
import { notify } from './notify.js';
test('one instance', async () => expect((await importActual('modern')).send).toBe(modern.send));
test('spies', () => {
  for (const each of [plain, flagged, modern]) spyOn(each, 'send').mockReturnValue('spy');
  expect(notify()).toEqual(['spy', 'spy', 'spy']);
});`,
  };
  const optimizer = `{ ssr: { enabled: true, include: ['plain', 'flagged', 'modern'] } }`;
  expect(await run(files, `deps: { optimizer: ${optimizer} }`)).toMatch(/Tests +3 passed/);
});

test('an assignment to an import of an automock', async () => {
  const assigning = (mocker) => `import { mock } from 'liveseam';
import { roll } from './dice';
import { play } from './game';
${mocker}('./dice');
test('assigns', () => {
  (roll as any) = () => 6;
  expect([roll(), play()]).toEqual([6, 6]);
  ({ roll } = { roll: () => 5 });
  expect(play()).toBe(5);
});`;
  const files = {
    'dice.ts': 'export const roll = (): number => 4;',
    'game.ts': `import { roll } from './dice';\nexport const play = () => roll();`,
    'theirs.test.ts': assigning('vi.mock'),
    'ours.test.ts': assigning('mock'),
  };
  expect(await run(files, '')).toMatch(/Tests +2 passed/);
});

describe('below a module that vi.mock loads', () => {
  const mocking = (word, how) => `import { mock } from 'liveseam';
import { top } from './top.js';
vi.mock('./top.js', ${how});
mock('./db.js', () => ({ query: () => '${word}' }));
test('a', () => expect(top()).toBe('${word}'));`;
  const files = {
    'db.js': `console.log('the real db ran');\nexport const query = () => 'real';`,
    'repo.js': `import { query } from './db.js';\nexport const get = () => query();`,
    'top.js': `import { get } from './repo.js';\nexport const top = () => get();`,
    'spy.test.js': mocking('one', '{ spy: true }'),
    'factory.test.js': mocking('two', '(original) => original()'),
    'again.test.js': mocking('three', '(original) => original()'),
  };

  test('a mocked module does not run, and no mock reaches the next file', async () => {
    const output = await run(files, 'isolate: false, fileParallelism: false');
    expect(output).toMatch(/Tests +3 passed/);
    expect(output).not.toContain('the real db ran');
  });

  onOneNode('Vitest 3 says that it has run', async () => {
    const output = await run(files, `include: ['spy.test.js']`, fromMatrix(['vitest'], 'vitest-3'));
    expect(output).toMatch(/UNSUPPORTED\] vi.mock\(\) has loaded \S*top.js, and with it the real ".\/db.js"/);
  });
});

test("a mock reaches a .cjs file's require in a vm pool", async () => {
  const files = {
    'db.cjs': `exports.query = () => 'real';`,
    'repo.cjs': `exports.atLoad = require('./db.cjs').query();`,
    'a.test.js': `import { mock } from 'liveseam';
import { atLoad } from './repo.cjs';
mock('./db.cjs', () => ({ query: () => 'fake' }));
test('a', () => expect(atLoad).toBe('fake'));`,
  };
  expect(await run(files, `pool: 'vmThreads'`)).toMatch(/Tests +1 passed/);
});

fromNode22('clearMocks of an inline project applies to its first test, and to no other project', async () => {
  const files = {
    'a.test.js': `import { fn } from 'liveseam';
const early = fn();
early();
test('a', () => expect(early).toHaveBeenCalledTimes(Number(process.env.CALLS)));`,
  };
  const projects = [
    { clearMocks: true, env: { CALLS: '0' } },
    { name: 'named', clearMocks: true, env: { CALLS: '0' } },
    { name: 'default', env: { CALLS: '1' } },
  ].map((test) => ({ extends: true, test }));
  expect(await run(files, `projects: ${JSON.stringify(projects)}`)).toMatch(/Tests +3 passed/);
});
