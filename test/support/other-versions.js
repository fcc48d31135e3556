// The matrix runs every test once, on the Node that starts it. It runs a file again on other versions of Node or
// Babel if the file asks for that in a comment such as `// @also-on node-24 node-26`. See scripts/matrix.mjs.
const { NODE_MAJOR } = require('./node-features');

// scripts/host-table.mjs loads this folder outside Jest.
const { concurrent, skip } = globalThis.test ?? {};

/** The test file has run on another Node already, so it may leave out what does not depend on Node's version. */
const IS_REPEAT = Boolean(process.env.LIVESEAM_TEST_REPEAT);

/** In place of `test.concurrent`, for a test that need not be repeated with the rest of its file. */
const onOneNode = IS_REPEAT ? skip : concurrent;

/** In place of `test.concurrent`, for what needs Node 22, such as Vitest 5. Its file needs `@also-on node-24`. */
const fromNode22 = NODE_MAJOR >= 22 ? concurrent : skip;

const EVERY_NODE_MARK = '@every-node';

/**
 * Marks a test or a `describe` block for the short step of each edge version of Node:
 * `test(onEveryNode('strips types'), …)`. There are more than a dozen such steps, so keep the test quick.
 * Its file needs `@also-on node-edges`.
 */
const onEveryNode = (name) => `${name} ${EVERY_NODE_MARK}`;

const IS_SHORT_STEP = Boolean(process.env.LIVESEAM_TEST_SHORT);

module.exports = { EVERY_NODE_MARK, IS_REPEAT, IS_SHORT_STEP, fromNode22, onEveryNode, onOneNode };
