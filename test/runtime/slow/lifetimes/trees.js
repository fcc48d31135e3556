// Random suites, as plain data.
//
//   action  { patch, on }   Replaces `on` for whoever sees it: by a spy, replace(), or an in-place mock().
//           { tell }        Gives the file's mock function another result.
//           { restoreAll }
//   block   { name, body: actions, beforeAll, beforeEach, afterEach, afterAll: actions or undefined, children }
//   test    { name, before: actions, after: actions, ending, subtests }   `before` and `after` an await.
const { createChance } = require('../../../support/chance');

const TARGETS = ['spied', 'constant', 'method', 'mocked'];
const HOOKS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];

/** `can` says what the runner has: `blocks`, `hooks`, `subtests`, `concurrency`, and which `endings`. */
function createFiles(seed, count, can) {
  const { below, pick } = createChance(seed);
  let serial = 0;

  function action() {
    const kind = below(12);
    if (kind === 0) return { restoreAll: true };
    return kind < 4 ? { tell: `v${++serial}` } : { patch: `v${++serial}`, on: pick(TARGETS) };
  }
  const actions = () => Array.from({ length: below(3) }, action);

  const test = (depth, endings) => {
    const subtests = can.subtests && depth < 2 && below(4) === 0 ? 1 + below(2) : 0;
    return {
      name: `t${++serial}`,
      before: actions(),
      after: actions(),
      ending: subtests > 0 || below(3) > 0 ? 'passes' : pick(endings),
      subtests: Array.from({ length: subtests }, () => test(depth + 1, ['passes', 'fails'])),
    };
  };

  function block(depth) {
    const isConcurrent = can.concurrency && (depth > 0 || !can.blocks) && below(3) === 0;
    const child = () =>
      can.blocks && !isConcurrent && depth < 3 && below(2) === 0
        ? block(depth + 1)
        : test(0, isConcurrent ? ['passes', 'fails'] : can.endings);
    const hooks = (depth > 0 ? HOOKS : can.topHooks).filter(() => below(3) === 0);
    const name = `b${++serial}`;
    const children = Array.from({ length: 2 + below(3) }, child);
    // Runners differ on the hooks of a block in which nothing runs.
    if (children.every(({ ending }) => ending === 'is skipped')) children[0].ending = 'passes';
    return {
      name,
      isConcurrent,
      // What restoreAll() finds in a body depends on the order in which a runner reads blocks.
      body: actions().filter(({ restoreAll }) => !restoreAll),
      ...Object.fromEntries(hooks.map((hook) => [hook, actions()])),
      children,
    };
  }
  return Array.from({ length: count }, () => block(0));
}

module.exports = { HOOKS, TARGETS, createFiles };
