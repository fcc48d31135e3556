// Playwright Test compiles files with hooks of its own, lists the tests in one process, and runs them in others.
// @also-on node-24
const { createProject, expectSuccess, fromMatrix, playwrightArgs } = require('../../support');

const PRELOAD = { NODE_OPTIONS: '--import=liveseam/register' };
const REGISTER = `import 'liveseam/register';`;

/** The names lack `.spec`, so only their use of Playwright marks these as test files. They run in this order. */
function suiteIn(language) {
  const string = language === 'ts' ? ': string' : '';
  const files = {
    db: `export function query()${string} { return 'real'; }
export const twice = () => query() + query();`,
    repo: `import { query } from './db.js';
export const atLoad = query();`,
    'a-hoisted.e2e': `import { expect, test } from '@playwright/test';
import { mock } from 'liveseam';
import { atLoad } from './repo.js';

test('hoists', () => expect(atLoad).toBe('mock'));

mock('./db.js', () => ({
  query: ()${string} => 'mock',
}));`,
    'b-real.e2e': `import { expect, test } from '@playwright/test';
import { spyOn } from 'liveseam';
import * as db from './db.js';
import { atLoad } from './repo.js';

test('sees no mock of another file', () => expect([atLoad, db.query()]).toEqual(['real', 'real']));
test.describe('a spy', () => {
  test('reaches calls inside the module', () => {
    const spy = spyOn(db, 'query').mockReturnValue('spy');
    expect(db.twice()).toBe('spyspy');
    spy.mockRestore();
  });
});`,
    'c-lazy.e2e': `import { expect, test } from '@playwright/test';
import { mock } from 'liveseam';

test('mocks what a test imports', async () => {
  expect((await import('./repo.js')).atLoad).toBe('lazy');
});

mock('./db.js', () => ({ query: () => 'lazy' }));`,
  };
  return Object.fromEntries(
    Object.entries(files).map(([name, code]) => [`${language}/${name}.${language}`, code]),
  );
}

// Last of all, since a failure ends the worker.
const MISTAKES = {
  'z/mistakes.e2e.ts': `import { expect, test } from '@playwright/test';
import { mock } from 'liveseam';

test('fails', () => {
  expect(1).toBe(2);
});

mock('../ts/db.js', () => ({
  query: () => 'unused',
}));`,
};

const projectOf = (type, files, configHead = '') =>
  createProject(
    {
      'package.json': { type },
      'playwright.config.ts': `${configHead}
export default { workers: 1, testMatch: '*.e2e.*', reporter: [['list'], ['json', { outputFile: 'report.json' }]] };`,
      ...files,
    },
    { bare: true, links: fromMatrix(['@playwright/test']) },
  );

const playwright = (project, args, env) =>
  project.node(playwrightArgs(project, args), {
    env: { PWTEST_CACHE_DIR: project.path('node_modules', '.playwright'), ...env },
  });

const specsIn = ({ specs = [], suites = [] }) => [...specs, ...suites.flatMap(specsIn)];

describe.each([
  ['CommonJS, set up in the config', 'commonjs', REGISTER, {}],
  ['ES modules, set up in the config', 'module', REGISTER, {}],
  ['CommonJS, set up with NODE_OPTIONS', 'commonjs', '', PRELOAD],
])('%s', (_, type, configHead, env) => {
  let output;
  let specs;

  beforeAll(async () => {
    const project = projectOf(type, { ...suiteIn('js'), ...suiteIn('ts'), ...MISTAKES }, configHead);
    ({ output } = await playwright(project, [], env));
    specs = specsIn(JSON.parse(project.read('report.json')));
  });

  const specsOf = (folder) => specs.filter(({ file }) => file.startsWith(folder));

  test.each(['js', 'ts'])('mocks and spies apply in %s, with all files in one worker', (language) => {
    const results = specsOf(language).map(({ tests }) => tests[0].results[0]);
    expect(results).toMatchObject(Array(4).fill({ status: 'passed', errors: [], workerIndex: 0 }));
  });

  test.each(['js', 'ts'])('tests in %s are reported where they are written', (language) => {
    expect(specsOf(language).map(({ file, line, column }) => `${file}:${line}:${column}`)).toEqual([
      `${language}/a-hoisted.e2e.${language}:5:1`,
      `${language}/b-real.e2e.${language}:6:1`,
      `${language}/b-real.e2e.${language}:8:3`,
      `${language}/c-lazy.e2e.${language}:4:1`,
    ]);
  });

  test('a failure is reported where it is written', () => {
    const [{ error }] = specsOf('z')[0].tests[0].results;
    expect(error.location).toEqual({
      file: expect.stringMatching(/z.mistakes\.e2e\.ts$/),
      line: 5,
      column: 13,
    });
  });

  test('the one warning is about the mock that is unused', () => {
    expect(output.match(/\[LIVESEAM_.*/g)).toEqual([
      expect.stringMatching(/UNUSED_MOCK.*mistakes\.e2e\.ts:8 /),
    ]);
  });
});

test('listing the tests warns of no mock', async () => {
  const { output } = expectSuccess(
    await playwright(projectOf('module', suiteIn('js'), REGISTER), ['--list']),
  );
  expect(output).toContain('Total: 4 tests');
  expect(output).not.toContain('LIVESEAM_');
});

describe.each([
  [
    'CommonJS with no set-up',
    'commonjs',
    {},
    /\. At the top of Playwright's config, add import 'liveseam\/register'\. If/,
  ],
  [
    'ES modules with no set-up',
    'module',
    {},
    /\. At the top of Playwright's config, add import 'liveseam\/register'\. If/,
  ],
  [
    'ES modules with NODE_OPTIONS',
    'module',
    PRELOAD,
    /out of NODE_OPTIONS.* At the top of Playwright's config/,
  ],
])('%s', (_, type, env, remedy) => {
  test('mock() and a spy on a module give the remedy', async () => {
    const project = projectOf(type, {
      ...suiteIn('ts'),
      'ts/calls.e2e.ts': `import { test } from '@playwright/test';
import { mock, spyOn } from 'liveseam';
import * as db from './db.js';
test('calls', () => {
  for (const call of [() => mock('./db.js'), () => spyOn(db, 'query')]) {
    try { call(); } catch (error) { console.error(error.message); }
  }
});`,
    });
    const { output } = await playwright(project, ['calls'], env);
    const messages = output.match(/\[LIVESEAM_.*/g);
    expect(messages).toEqual([
      expect.stringContaining('NOT_COMPILED] mock()'),
      expect.stringContaining('NOT_COMPILED] spyOn()'),
    ]);
    for (const message of messages) expect(message).toMatch(remedy);
  });
});
