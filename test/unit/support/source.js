// Runs the TypeScript sources as they are now, with no build and no other process.
const { join } = require('node:path');
const { buildSync } = require('esbuild');

const PACKAGES = join(__dirname, '..', '..', '..', 'packages');
const BUILD = '1.0.0+build-of-the-tests';

/** Gives a function that evaluates the file and all that it imports anew, so that no state is shared. */
function sourceAt(path) {
  const { outputFiles } = buildSync({
    entryPoints: [join(PACKAGES, path)],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    define: { LIVESEAM_VERSION: '"1.0.0"', LIVESEAM_BUILD: JSON.stringify(BUILD) },
  });
  const evaluate = new Function('module', 'require', '__dirname', outputFiles[0].text);
  return () => {
    const module = {};
    evaluate(module, require, PACKAGES);
    return module.exports;
  };
}

module.exports = { BUILD, sourceAt };
