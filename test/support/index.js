// const project = createProject({ 'a.test.js': '…' });
// const { stdout } = expectSuccess(await project.node(mochaArgs(project, ['a.test.js'])));

module.exports = {
  /** Set by `npm run test:matrix`, which installs test/matrix. */
  IS_MATRIX: Boolean(process.env.LIVESEAM_TEST_MATRIX),
  IS_WINDOWS: process.platform === 'win32',
  ...require('./binaries'),
  ...require('./cache-states'),
  ...require('./commands'),
  ...require('./node-features'),
  ...require('./other-versions'),
  ...require('./project'),
  ...require('./run'),
  ...require('./runners'),
  ...require('./tools'),
  ...require('./vitest'),
};
