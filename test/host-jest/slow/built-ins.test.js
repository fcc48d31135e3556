// Before version 30, Jest keeps the mocks of `os` and of `node:os` apart.
const { createProject, expectSuccess, jestArgs, oldJest } = require('../../support');

test('under Jest 29, the mock of a built-in reaches a package that names it without the prefix', async () => {
  const project = createProject(
    {
      'package.json': {},
      'babel.config.json': { plugins: ['liveseam/babel'] },
      'node_modules/label/index.js': "module.exports = require('os').hostname();",
      'label.test.js': `
        const { mock } = require('liveseam');
        mock('node:os', () => ({ hostname: () => 'box' }));
        test('label', () => expect(require('label')).toBe('box'));`,
    },
    { links: oldJest(29) },
  );
  expect(expectSuccess(await project.node(jestArgs(project))).output).toContain('1 passed');
});
