// Runs the samples of docs/shared-process.md.
const { createProject, expectSuccess, vitestArgs } = require('../support');
const { blocksOf, filesIn, sampleModules } = require('./markdown');

test.concurrent.each([
  ['vitest.config.js', 1],
  ['isolating.config.js', 2],
])('under %s the two test files pass, in %i processes', async (config, count) => {
  const files = filesIn(blocksOf('docs/shared-process.md'));
  for (const name of ['declined.test.js', 'paid.test.js'])
    files[name] += "console.log('process', process.pid);";
  const project = createProject({ ...sampleModules(), ...files });
  const args = vitestArgs(project, ['--maxWorkers=1', `--config=${config}`]);
  const { output } = expectSuccess(await project.node(args));
  expect(output).toMatch(/Tests +2 passed/);
  expect(new Set(output.match(/^process \d+/gm)).size).toBe(count);
});
