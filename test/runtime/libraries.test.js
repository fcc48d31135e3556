// Other libraries' spies on a namespace, with the real libraries.
const { join } = require('node:path');
const { REGISTER, VM_MODULES, createProject, expectSuccess, jasmineArgs, jestArgs } = require('../support');

function projectWith(files) {
  const project = createProject(files);
  project.copy(join(__dirname, 'fixtures/libraries'));
  return project;
}

test('under node:test', async () => {
  const args = [...REGISTER, '--test-reporter=tap', 'node.test.js'];
  expect(expectSuccess(await projectWith().node(args)).stdout).toContain('# pass 10\n');
});

test('under Jasmine', async () => {
  const project = projectWith();
  const args = jasmineArgs(project, ['--random=false', 'jasmine.spec.js']);
  expect(expectSuccess(await project.node(args)).stdout).toContain('2 specs, 0 failures');
});

test.each(['commonjs', 'module'])('under Jest, as %s', async (type) => {
  const project = projectWith({
    'package.json': { type, jest: {} },
    'babel.config.json': {
      plugins: ['liveseam/babel', ...(type === 'module' ? [] : ['@babel/plugin-transform-modules-commonjs'])],
    },
  });
  const flags = type === 'module' ? VM_MODULES : [];
  const { output } = expectSuccess(await project.node(jestArgs(project, ['jest.test.js'], flags)));
  expect(output).toMatch(/Tests: +10 passed, 10 total/);
});
