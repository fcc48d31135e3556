// const project = createProject({ 'a.test.js': '…' });
// const { stdout } = expectSuccess(await project.node([project.bin('mocha'), 'a.test.js']));

/** Set by `npm run test:matrix`, which installs test/matrix. */
const IS_MATRIX = Boolean(process.env.LIVESEAM_TEST_MATRIX);
const IS_WINDOWS = process.platform === 'win32';
const NODE_MAJOR = parseInt(process.versions.node);

const fromNode22 = (...args) => (NODE_MAJOR >= 22 ? test.concurrent : test.skip)(...args);

module.exports = {
  /** In place of `test`, for what needs Node 22, such as Vitest 5. */
  fromNode22,
  IS_MATRIX,
  IS_WINDOWS,
  NODE_MAJOR,
  ...require('./cache-states'),
  ...require('./commands'),
  ...require('./every-node'),
  ...require('./node-features'),
  ...require('./project'),
  ...require('./run'),
  ...require('./tools'),
};
