// Random test files run in one process on the real runners. The model is each file run alone.
const { NODE_MAJOR, createProject, expectSuccess } = require('../../../support');
const { LIBRARY, createRandomFiles } = require('./random-files');
const runners = require('./shared-processes');
const { REPORT_TO_FILE } = require('./support');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? NODE_MAJOR);
const FILES = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 5);

/** Gives a function that starts the runner once for each list of files, and collects what their tests report. */
function observe({ files, links, run }, suite) {
  const project = createProject(
    { ...LIBRARY, 'report.js': REPORT_TO_FILE, ...suite, ...files },
    { links: links?.() },
  );
  return async (runs) => {
    project.write({ 'seen.log': '' });
    for (const paths of runs) expectSuccess(await run(project, paths));
    return project.read('seen.log').trim().split('\n').sort();
  };
}

test.concurrent.each(runners.map((runner) => [runner.name, runner]))(
  "under %s, what a module took from one file's patch as it loaded does not reach the next",
  async (_, runner) => {
    const testFile = (name, patches) => `${runner.head ?? ''}
      import { replace, spyOn } from 'liveseam';
      import * as db from './lib/db.js';
      import store from './lib/store.cjs';
      import * as rates from './lib/rates.js';
      import { report } from './report.js';
      it('${name}', async () => {
        ${patches}
        const seen = [
          (await import('./lib/late.js')).atLoad,
          (await import('./lib/shop.cjs')).default.atLoad,
          (await import('./lib/price.js')).atLoad,
          ++(await import('./lib/counter.js')).counter.count,
        ];
        report('${name}: ' + seen.join(' '));
      });`;
    const seenInRuns = observe(runner, {
      'lib/rates.js': 'export const rate = 1;',
      'lib/price.js': "import { rate } from './rates.js'; export const atLoad = rate * 10;",
      // It loads under the patches but uses none, so it stays shared.
      'lib/counter.js': 'export const counter = { count: 0 };',
      'a.test.js': testFile(
        'a',
        `spyOn(db, 'query').mockReturnValue('spy');
        spyOn(store, 'get').mockReturnValue('spy');
        replace(rates, 'rate', 2);`,
      ),
      'b.test.js': testFile('b', ''),
    });
    expect(await seenInRuns([['a.test.js', 'b.test.js']])).toEqual([
      'a: spy spy 20 1',
      `b: real real 10 ${runner.name.includes('vmThreads') ? 1 : 2}`,
    ]);
  },
);

test.concurrent.each(runners.map((runner, index) => [runner.name, SEED * 100 + index, runner]))(
  'under %s, each file sees what it sees alone (seed %d)',
  async (_, seed, runner) => {
    const suite = createRandomFiles(seed, FILES, runner.head);
    const seenInRuns = observe(runner, suite);
    const paths = Object.keys(suite);
    const alone = await seenInRuns(paths.map((path) => [path]));
    expect(alone.length).toBeGreaterThan(FILES * 3);
    expect(await seenInRuns([paths])).toEqual(alone);
  },
);
