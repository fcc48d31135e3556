// Runs Bun and Deno from test/matrix, which needs Linux.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { start } = require('./run');
const { MATRIX } = require('./tools');

const installed = (path) => join(MATRIX, 'node_modules', path);

/** Bun's install script, where npm runs it, moves the binary out of the platform's package. */
function bunBinary() {
  const inPlatform = installed(`@oven/bun-linux-${process.arch.replace('arm64', 'aarch64')}/bin/bun`);
  return existsSync(inPlatform) ? inPlatform : installed('bun/bin/bun.exe');
}

const BINARIES = { bun: bunBinary, deno: () => installed(`@deno/linux-${process.arch}-glibc/deno`) };

/** `command` is a list of words that starts with "bun" or "deno". Neither calls home, or writes outside the run's folder. */
function startBinary(project, [name, ...args], { env, ...options } = {}) {
  const caches = join(process.env.LIVESEAM_TEST_FOLDER, name);
  const quiet = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1' };
  return start(BINARIES[name](), args, {
    cwd: project.root,
    ...options,
    env: { ...quiet, DENO_DIR: caches, BUN_RUNTIME_TRANSPILER_CACHE_PATH: caches, ...env },
  });
}

const runBinary = (...args) => startBinary(...args).done;

/** Commands for `runBinary`. Pass `[]` as `preload` to run without Liveseam, or to leave it to a config. */
const bunTestArgs = (args = [], preload = ['--preload', 'liveseam/register']) => [
  'bun',
  'test',
  ...preload,
  ...args,
];
const denoTestArgs = (args = [], preload = ['--preload', 'npm:liveseam/register']) => [
  'deno',
  'test',
  '-A',
  ...preload,
  ...args,
];

/** Deno takes `npm:liveseam`, and any other package, only if package.json lists it. */
const manifestForDeno = (...names) => ({
  type: 'module',
  devDependencies: Object.fromEntries(['liveseam', ...names].map((name) => [name, '*'])),
});

module.exports = { bunTestArgs, denoTestArgs, manifestForDeno, runBinary, startBinary };
