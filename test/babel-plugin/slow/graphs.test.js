// Generated module graphs must do the same with the plugin as without: values, errors and order.
// @also-on babels
const { REGISTER } = require('../../support');
const fc = require('fast-check');
const { compileJobs, createJobProject, runJobs } = require('../support');
const { graphs, sourcesOf } = require('../support/graphs');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const COUNT = Number(process.env.LIVESEAM_TEST_GRAPHS ?? 25);

// These take long, and other versions of Babel get the same code from them.
const EARLIER = process.env.LIVESEAM_TEST_BABEL ? [] : ['tsc', 'swc', 'esbuild', 'babel'];

const outcomeOf = ({ log, error }) => ({ log, error: error?.name });

test.each([
  ['native ESM on its own', { setup: 'esm', flags: [] }],
  ['native ESM under liveseam/register', { setup: 'esm', flags: REGISTER, caller: 'liveseam/register' }],
  ['CommonJS', { setup: 'cjs', flags: [] }],
  ...EARLIER.map((name) => [`CommonJS from ${name}`, { setup: `after-${name}`, flags: [] }]),
])(`graphs from seed ${SEED} as %s`, async (name, { setup, flags, caller }) => {
  const samples = fc.sample(graphs, { seed: SEED + name.length, numRuns: COUNT });
  const jobs = samples.map((graph, index) => ({
    folder: `${index}`,
    files: sourcesOf(graph, setup === 'esm' ? 'esm' : 'cjs'),
    setup,
    caller,
  }));
  const controls = jobs.map((job) => ({ ...job, folder: `${job.folder}-plain`, plain: true }));
  const project = createJobProject();
  expect((await compileJobs(project, [...jobs, ...controls])).errors).toEqual({});
  const [compiled, plain] = await Promise.all([runJobs(project, jobs, flags), runJobs(project, controls)]);

  for (const { folder, files } of jobs) {
    expect({ files, ...outcomeOf(compiled[folder]) }).toEqual({
      files,
      ...outcomeOf(plain[`${folder}-plain`]),
    });
  }
  // The comparison is worth little if most graphs fail to link.
  expect(Object.values(plain).filter(({ log }) => log.length > 10).length).toBeGreaterThan(COUNT / 2);
});
