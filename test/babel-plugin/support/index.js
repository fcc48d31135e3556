// A job is `{ folder, files, setup }`, and optionally `plain` (without the plugin), `caller`, `options` and
// `babelOptions`. Many jobs share one process, since loading Babel costs more than compiling them.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { REGISTER, createProject, expectSuccess, packageFolder } = require('../../support');

const babelFolder = packageFolder('@babel/core', process.env.LIVESEAM_TEST_BABEL);
const [major, minor] = require(join(babelFolder, 'package.json')).version.split('.').map(Number);
/** babel-plugin-istanbul refuses Babel 8. */
const HAS_ISTANBUL = major === 7;
const HAS_USING = major > 7 || minor >= 28;
const isAvailable = (setup) =>
  (HAS_ISTANBUL || !setup.includes('istanbul')) && (HAS_USING || !setup.includes('using'));

/** Jobs are compiled ahead, so `liveseam/register` only has to intercept modules. */
const createJobProject = () => createProject({ 'babel.config.json': { ignore: ['**/*'] } });

/** Gives each failed job's stack, by folder, and what Babel and its plugins printed. */
async function compileJobs(project, jobs, options) {
  project.write({ 'jobs.json': jobs });
  const script = join(__dirname, 'compile-jobs.js');
  const { stdout, stderr } = expectSuccess(await project.node([script, 'jobs.json'], options));
  return { errors: JSON.parse(stdout), warnings: stderr };
}

/** Gives `{ checks, log, error }` by folder. */
async function runJobs(project, jobs, flags = []) {
  const args = ['--enable-source-maps', ...flags, join(__dirname, 'run-jobs.mjs')];
  const { stdout } = expectSuccess(await project.node([...args, ...jobs.map((job) => job.folder)]));
  return JSON.parse(stdout);
}

/**
 * A fixture starts with `=== title`, `with: set-ups` and perhaps `fails: text of the compile error`. Each of
 * its files starts with `--- name`. main.js runs, with `eq`, `throws`, `rejects` and `log` as globals.
 */
function readFixtures(name) {
  const text = readFileSync(join(__dirname, '..', 'fixtures', `${name}.txt`), 'utf8');
  return text
    .split(/^=== /m)
    .slice(1)
    .map((section) => {
      const [head, ...files] = section.split(/^--- /m);
      const field = (key) => [...head.matchAll(new RegExp(`^${key}: (.*)`, 'gm'))].map((match) => match[1]);
      return {
        title: head.split('\n')[0],
        setups: field('with')
          .flatMap((line) => line.split(' '))
          .filter(isAvailable),
        fails: field('fails'),
        files: Object.fromEntries(files.map((file) => /^(.*)\n([^]*)/.exec(file).slice(1))),
      };
    });
}

// Most fixtures of hoisting ask what app.js got from dep.js as it loaded.
const APP_AND_DEP = {
  'dep.js': "export const get = () => 'real';\nthrow new Error('the real module ran');",
  'app.js': "import { get } from './dep.js';\nlog.push('app');\nexport const atLoad = get();",
};

const hoistingFixtures = () =>
  readFixtures('hoisting').map((each) => ({ ...each, files: { ...APP_AND_DEP, ...each.files } }));

/** One test for each fixture and set-up. One that does not use the API must also pass without the plugin. */
function testFixtures(fixtures) {
  const jobs = fixtures.flatMap(({ setups, ...fixture }, index) =>
    setups.map((setup) => ({ ...fixture, setup, folder: `${index}-${setup}`, caller: 'liveseam/register' })),
  );
  const controlOf = (job) => ({ ...job, plain: true, folder: `${job.folder}-plain` });
  const needsControl = ({ files }) => !Object.values(files).join().includes('liveseam');
  const controls = jobs.filter(needsControl).map(controlOf);
  let compiled, results;

  beforeAll(async () => {
    const project = createJobProject();
    compiled = await compileJobs(project, [...jobs, ...controls]);
    const runnable = jobs.filter((job) => !compiled.errors[job.folder]);
    const runs = [runJobs(project, runnable, REGISTER), runJobs(project, controls)];
    results = Object.assign({}, ...(await Promise.all(runs)));
  });

  function expectPassed({ folder }) {
    expect(compiled.errors[folder]).toBeUndefined();
    expect(results[folder].error?.stack).toBeUndefined();
    expect(results[folder].checks).toBeGreaterThan(0);
  }

  test.each(jobs)('$title ($setup)', (job) => {
    for (const text of job.fails) expect(compiled.errors[job.folder]).toContain(text);
    if (needsControl(job)) expectPassed(controlOf(job));
    if (job.fails.length === 0) expectPassed(job);
  });

  test('Babel prints no warning about our output', () => {
    // The plugins for lodash and for parameter decorators use parts of Babel that are deprecated.
    expect(compiled.warnings.replace(/.* has been deprecated.*(\n +at .*)*\n/g, '')).toBe('');
  });
}

module.exports = {
  HAS_ISTANBUL,
  compileJobs,
  createJobProject,
  hoistingFixtures,
  isAvailable,
  readFixtures,
  runJobs,
  testFixtures,
};
