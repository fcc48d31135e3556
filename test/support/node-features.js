// What the Node that runs the tests can do. The product has its own answers, which the tests must not borrow.

const [major, minor, patch] = process.versions.node.split('.').map(Number);

/** Whether this Node is of that major version, and no older than the rest says. */
const isFrom = (line, firstMinor, firstPatch = 0) =>
  major === line && (minor - firstMinor || patch - firstPatch) >= 0;

const EXPERIMENTAL_NOTICE =
  /^\(node:\d+\) ExperimentalWarning: (CommonJS module .*\n)?(Importing JSON modules|Support for loading ES Module|Type Stripping).* might change at any time\n(\(Use `node --trace-warnings.*\n)?/gm;

/** Early versions of 22, 23 and 24 announce these features when the user's own code first uses one. */
const withoutExperimentalNotices = (output) => output.replace(EXPERIMENTAL_NOTICE, '');

module.exports = {
  NODE_MAJOR: major,
  HAS_REGISTER_HOOKS: 'registerHooks' in require('node:module'),
  /** Hooks see the imports below a `require` of an ES module. */
  HOOKS_SEE_REQUIRE: isFrom(22, 15) || isFrom(23, 5) || major >= 24,
  /** Our hooks run on Node's hooks thread, and not on the main thread. */
  USES_HOOKS_THREAD: !(isFrom(22, 22, 3) || isFrom(24, 11, 1) || isFrom(25, 1) || major >= 26),
  /** The oldest version of its line that Liveseam supports. */
  IS_OLDEST_OF_LINE: /^(20\.19|22\.12|\d+\.0)\.0$/.test(process.versions.node),
  /** The flag that runs all files of node:test in one process, from Node 22 on. */
  NO_ISOLATION: major < 24 ? '--experimental-test-isolation=none' : '--test-isolation=none',
  STRIPS_TYPES: Boolean(process.features.typescript),
  withoutExperimentalNotices,
};
