// Liveseam beside what else a test fakes: the language's built-ins, timers, and other libraries' stubs.
const { join } = require('node:path');
const { createProject, expectSuccess } = require('../../support');
const { HOSTS } = require('../hosts');

test.concurrent.each(Object.entries(HOSTS))('under %s', async (_, host) => {
  const project = createProject(host.files);
  project.copy(join(__dirname, '../fixtures/beside-fakes'));
  expect(expectSuccess(await project.node(host.args(project))).output).toContain(host.passed(7));
});
