// const project = createProject({ 'a.test.js': '…' });
// const { stdout } = expectSuccess(await project.node([project.bin('mocha'), 'a.test.js']));

/** Set by `npm run test:matrix`, which installs test/matrix. */
const IS_MATRIX = Boolean(process.env.LIVESEAM_TEST_MATRIX);
const NODE_MAJOR = parseInt(process.versions.node);

module.exports = {
  IS_MATRIX,
  NODE_MAJOR,
  ...require('./project'),
  ...require('./run'),
  ...require('./tools'),
};
