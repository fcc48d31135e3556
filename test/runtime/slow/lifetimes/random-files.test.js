// Random test files run in one process on the real runners. The model is each file run alone.
const { NODE_MAJOR, createProject, expectSuccess } = require('../../../support');
const { LIBRARY, createRandomFiles } = require('./random-files');
const runners = require('./shared-processes');
const { REPORT_TO_FILE } = require('./support');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? NODE_MAJOR);
const FILES = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 7);

test.concurrent.each(runners.map((runner, index) => [runner.name, SEED * 100 + index, runner]))(
  'under %s, each file sees what it sees alone (seed %d)',
  async (_, seed, { head, files, links, run }) => {
    const suite = createRandomFiles(seed, FILES, head);
    const project = createProject(
      { ...LIBRARY, 'report.js': REPORT_TO_FILE, ...suite, ...files },
      { links: links?.() },
    );
    async function seenInRuns(runs) {
      project.write({ 'seen.log': '' });
      for (const paths of runs) expectSuccess(await run(project, paths));
      return project.read('seen.log').trim().split('\n').sort();
    }
    const paths = Object.keys(suite);
    const alone = await seenInRuns(paths.map((path) => [path]));
    expect(alone.length).toBeGreaterThan(FILES * 3);
    expect(await seenInRuns([paths])).toEqual(alone);
  },
);
