// What each test of a random suite must see. It is the state of the blocks around it, and nothing of any other test.
const { TARGETS } = require('./trees');

const REAL = Object.fromEntries(TARGETS.map((target) => [target, 'real']));

function apply(state, actions = []) {
  return actions.reduce((now, { patch, on, tell }) => {
    if (patch) return { ...now, [on]: patch };
    return tell ? { ...now, told: tell } : { ...now, ...REAL };
  }, state);
}

const show = (state) => [...TARGETS.map((target) => state[target]), state.told].join(' ');

/** Gives the lines that the tests must print, each attempt's once. */
function expectedLines(files, can) {
  const lines = [];

  /** Each look at the mock function is a call of it, and a subtest starts with its parent's calls. */
  function visitTest({ name, before, after, ending, subtests }, outer, beforeEach, calls) {
    if (ending === 'is skipped') return;
    const start = apply(outer, beforeEach);
    const middle = apply(start, before);
    const end = apply(middle, after);
    const seen = [`${name} start ${show(start)} ${calls + 1}`];
    if (ending !== 'times out') seen.push(`${name} end ${show(end)} ${calls + 2}`);
    lines.push(...seen, ...(ending === 'is retried' ? seen : []));
    for (const subtest of subtests) visitTest(subtest, middle, beforeEach, calls + 1);
  }

  function visitBlock(block, outer, outerEach) {
    const state = apply(apply(outer, block.body), block.beforeAll);
    const beforeEach = [...outerEach, ...(block.beforeEach ?? [])];
    for (const child of block.children) {
      if (child.children) visitBlock(child, state, beforeEach);
      else
        visitTest(
          child,
          state,
          block.isConcurrent && can.concurrency === 'without hooks' ? [] : beforeEach,
          0,
        );
    }
  }

  for (const file of files) visitBlock(file, { ...REAL, told: 'usual' }, []);
  return lines.sort();
}

module.exports = { expectedLines };
