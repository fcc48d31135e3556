// `mock(name)` takes the file in `__mocks__` that Jest would take.
const { createProject, expectSuccess, jestArgs } = require('../../support');

test.each([
  ['in another root', { roots: ['src', 'test'] }, 'test', 'node_modules/mailer'],
  ['beside a folder module under modulePaths', { modulePaths: ['src'] }, 'src', 'src/mailer'],
])('%s', async (_, config, mocksIn, realIn) => {
  const project = createProject({
    'package.json': {},
    'jest.config.js': `module.exports = require('liveseam/jest').withLiveseam(${JSON.stringify(config)});`,
    [`${realIn}/index.js`]: "exports.send = () => 'real';",
    [`${mocksIn}/__mocks__/mailer.js`]: "exports.send = () => 'manual';",
    'src/a.test.js': `const { mock } = require('liveseam');
      mock('mailer');
      test('a', () => expect(require('mailer').send()).toBe('manual'));`,
  });
  expect(expectSuccess(await project.node(jestArgs(project))).output).toContain('1 passed');
});
