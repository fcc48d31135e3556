// Runs the samples of docs/shared-process.md.
const { createProject, expectSuccess, vitestArgs } = require('../support');
const { blocksOf, filesIn, sampleModules } = require('./markdown');

test('the two test files pass in one process', async () => {
  const files = filesIn(blocksOf('docs/shared-process.md'));
  for (const name of ['declined.test.js', 'paid.test.js'])
    files[name] += "console.log('process', process.pid);";
  const project = createProject({ ...sampleModules(), ...files });
  const { output } = expectSuccess(await project.node(vitestArgs(project, ['--maxWorkers=1'])));
  expect(output).toMatch(/Tests +2 passed/);
  const [first, second] = output.match(/^process \d+/gm);
  expect(second).toBe(first);
});
