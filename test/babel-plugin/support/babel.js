// For child processes: Babel 8 cannot be loaded inside Jest's sandbox.
const { createRequire } = require('node:module');
const { join } = require('node:path');

const fromBabel = createRequire(join(process.env.LIVESEAM_TEST_BABEL ?? join(__dirname, '../../..'), 'x.js'));
const fromProject = createRequire(join(process.cwd(), 'x.js'));
const babel = fromBabel('@babel/core');

/** The path of a plugin or preset, from beside the Babel under test if it is there. */
function tool(name) {
  try {
    return fromBabel.resolve(name);
  } catch {
    return require.resolve(name);
  }
}

const SETTINGS = { configFile: false, babelrc: false, highlightCode: false, envName: 'test' };
const transform = (source, options) => babel.transformSync(source, { ...SETTINGS, ...options });

module.exports = {
  IS_BABEL_7: babel.version.startsWith('7.'),
  liveseam: fromProject.resolve('liveseam/babel'),
  tool,
  transform,
};
