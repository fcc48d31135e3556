// The matrix gives each edge version of Node a short step, which runs only the tests that are marked here.
// It looks in test/hosts and test/loader. A marked test runs on more than a dozen versions, so keep it quick.

const EVERY_NODE_MARK = '@every-node';

/** Marks a test or a `describe` block: `test(onEveryNode('strips types'), …)`. A host has `onEveryNode: true`. */
const onEveryNode = (name) => `${name} ${EVERY_NODE_MARK}`;

const IS_SHORT_STEP = Boolean(process.env.LIVESEAM_TEST_SHORT);

module.exports = { EVERY_NODE_MARK, IS_SHORT_STEP, onEveryNode };
