// Runs some of test/cases on one host, and collects what the tests reported.
const { existsSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { createProject, inEachCacheState } = require('../support');
const { CASES } = require('./features');

/** Generous, for a busy machine and a runner that starts a process for each file. */
const TIME_LIMIT = 900_000;

function createCasesProject(host, options) {
  const project = createProject({}, { links: host.links?.() });
  project.copy(CASES);
  project.copy(join(CASES, 'installed'), 'node_modules');
  rmSync(project.path('installed'), { recursive: true });
  project.write({ 'support/runner.js': host.runner, ...host.files });
  const liveseam = { internals: ['internals/lib', 'commonjs/lib/slugs.cjs'], ...options };
  project.write({ 'package.json': { ...JSON.parse(project.read('package.json')), liveseam } });
  return project;
}

function shuffled(items, seed) {
  let state = seed;
  const next = () => (state = (state * 48271) % 2147483647);
  return items
    .map((item) => ({ item, key: next() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

async function runIn(project, host, files, env) {
  rmSync(project.path('cases.log'), { force: true });
  const { status, output } = await (host.run?.(project, files, env) ??
    project.node(host.args(project, files), { env, timeout: TIME_LIMIT }));
  const reports = output + (existsSync(project.path('cases.log')) ? `\n${project.read('cases.log')}` : '');
  const reported = (outcome) =>
    [...reports.matchAll(new RegExp(`CASE ${outcome}: (.*)`, 'g'))].map((match) => match[1].trimEnd());
  return { status, output: reports, passed: reported('passed'), failed: reported('failed') };
}

const inOrder = (files, seed) => (seed === undefined ? files : shuffled(files, seed));

function runCases(host, files, seed, options) {
  // One compile cache for all hosts spares each of their processes the loading of Babel. From Node 22 on,
  // V8's code cache shortens their start too.
  const env = {
    LIVESEAM_CACHE: join(process.env.LIVESEAM_TEST_FOLDER, 'cache'),
    NODE_COMPILE_CACHE: join(process.env.LIVESEAM_TEST_FOLDER, 'code-cache'),
  };
  return runIn(createCasesProject(host, options), host, inOrder(files, seed), env);
}

/** Gives the results of a cold, a warm and an uncached run. */
async function runCasesThreeWays(host, files, seed) {
  const project = createCasesProject(host);
  return Object.values(
    await inEachCacheState(project, (env) => runIn(project, host, inOrder(files, seed), env)),
  );
}

module.exports = { TIME_LIMIT, runCases, runCasesThreeWays };
