// Before version 30, Jest keeps the mocks of `os` and of `node:os` apart.
const { createProject, expectSuccess, fromMatrix } = require('../../support');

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
    { links: fromMatrix(['jest', 'babel-jest', '@jest/globals'], 'jest-29') },
  );
  expect(expectSuccess(await project.node([project.bin('jest')])).output).toContain('1 passed');
});
