// const project = createProject({ 'a.test.js': '…' });
// const { stdout } = expectSuccess(await project.node(mochaArgs(project, ['a.test.js'])));

const { NODE_MAJOR } = require('./node-features');

/** Set by `npm run test:matrix`, which installs test/matrix. */
const IS_MATRIX = Boolean(process.env.LIVESEAM_TEST_MATRIX);
const IS_WINDOWS = process.platform === 'win32';

const fromNode22 = (...args) => (NODE_MAJOR >= 22 ? test.concurrent : test.skip)(...args);

module.exports = {
  /** In place of `test`, for what needs Node 22, such as Vitest 5. */
  fromNode22,
  IS_MATRIX,
  IS_WINDOWS,
  ...require('./binaries'),
  ...require('./cache-states'),
  ...require('./commands'),
  ...require('./every-node'),
  ...require('./node-features'),
  ...require('./project'),
  ...require('./run'),
  ...require('./runners'),
  ...require('./tools'),
  ...require('./vitest'),
};
