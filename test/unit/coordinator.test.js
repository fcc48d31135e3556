// The coordinator, driven by lists of events as a host would send them.
const { BUILD } = require('./support/source');
const { createWorld } = require('./support/fake-host');

const LOADED = { isNamedAsSetUp: false, declaredTests: true, declaredHooks: false, searched: () => [] };

function start({ autoRestore, runner } = {}) {
  const world = createWorld({ '/db.js': () => ({ query: () => 'real' }) }, { runner });
  const { coordinator, core } = world;
  world.runtime.enter({ build: BUILD, file: '/first.js', context: core.rootContext, autoRestore });
  const object = { value: 'real' };
  /** Loads a test file as Mocha would. */
  function load(id, body = () => {}, report = {}) {
    coordinator.moveTo(id);
    const file = world.open(id, { sharesProcess: true });
    body(file);
    coordinator.fileLoaded(id, { ...LOADED, ...report });
    return file;
  }
  const patch = (value) => world.api.replace(object, 'value', value);
  return { world, ...coordinator, load, patch, seen: () => object.value };
}

test("a file's patch is withdrawn when it has loaded, back for its tests, and gone when it closes", () => {
  const { load, patch, seen, moveTo, closeFile } = start();
  load('/a.js', () => patch('a'));
  load('/b.js');
  const seenIn = (key) => (moveTo(key), seen());
  expect([null, '/a.js', '/b.js', '/a.js'].map(seenIn)).toEqual(['real', 'a', 'real', 'a']);
  closeFile('/a.js');
  expect([seen(), seenIn('/a.js')]).toEqual(['real', 'real']);
});

describe.each([
  ['by default', undefined, 'test'],
  ['with autoRestore', true, 'real'],
])('%s', (_, autoRestore, afterTest) => {
  test("a block's patch lasts for the block", () => {
    const { load, patch, seen, declare, during } = start({ autoRestore });
    const [outer, inner, other] = [{}, {}, {}];
    load('/a.js', () => during(declare(outer, 'block'), () => (patch('outer'), declare(inner, 'block'))));
    const seenIn = (block) => during(declare(undefined, 'test', block), seen);
    expect([outer, inner, declare(other, 'block', '/a.js')].map(seenIn)).toEqual(['outer', 'outer', 'real']);
  });

  test(`after a test's patch, the next block sees ${afterTest}`, () => {
    const { load, patch, seen, declare, during } = start({ autoRestore });
    load('/a.js');
    const inNewBlock = (work) =>
      during(declare(undefined, 'test', declare(undefined, 'block', '/a.js')), work);
    inNewBlock(() => patch('test'));
    expect([inNewBlock(seen), seen()]).toEqual([afterTest, 'real']);
  });

  test.each([
    ['test', ['real', 'real']],
    ['file', ['fixture', 'real']],
    ['worker', ['fixture', 'fixture']],
  ])("a %s's fixture keeps its patch for as long as it lasts", async (span, later) => {
    const { load, patch, seen, declare, during, asFixture } = start({ autoRestore });
    const fixture = asFixture(async (_needs, use) => (await null, patch('fixture'), use()), span);
    for (const id of ['/a.js', '/b.js']) load(id);
    const inTestOf = (id, work) => during(declare(undefined, 'test', id), work);
    let whileUsed;
    await inTestOf('/a.js', () => fixture({}, () => (whileUsed = seen())));
    expect([whileUsed, inTestOf('/a.js', seen), inTestOf('/b.js', seen)]).toEqual(['fixture', ...later]);
  });

  test('a fixture that never finishes ends with its test', () => {
    const { load, patch, seen, enter, exit, asFixture } = start({ autoRestore });
    load('/a.js');
    const part = enter(undefined, 'test', '/a.js');
    void asFixture(() => new Promise(() => patch('fixture')), 'test')();
    const before = seen();
    exit(part, 'failed');
    expect([before, seen()]).toEqual(['fixture', 'real']);
  });

  test('blocks that run at the same time each see their own patch', async () => {
    const { load, patch, seen, declare, during } = start({ autoRestore });
    load('/a.js');
    const runBlock = (value) =>
      during(
        declare(undefined, 'block', '/a.js'),
        async () => (await null, patch(value), await null, seen()),
      );
    expect(await Promise.all([runBlock('one'), runBlock('two')])).toEqual(['one', 'two']);
  });
});

test.each([
  ["a set-up file's", null, undefined, 'hook'],
  ["a set-up file's, with autoRestore", null, true, 'real'],
  ["a test file's", '/a.js', undefined, 'real'],
])('what the next file sees of %s hook for each test', (_, declaredIn, autoRestore, expected) => {
  const { load, patch, seen, declare, during, moveTo } = start({ autoRestore });
  for (const id of ['/a.js', '/b.js']) load(id);
  moveTo(undefined, 'test', '/a.js');
  during(declare(undefined, 'hook', declaredIn), () => patch('hook'));
  const inTest = seen();
  moveTo(undefined, 'test', '/b.js');
  expect([inTest, seen()]).toEqual(['hook', expected]);
});

test('a file without tests is a set-up file for the files before and after it, until the run starts again', () => {
  const { load, patch, seen, moveTo, closeFiles } = start();
  const queryIn = (file) => file.require('./db.js').read('query')();
  const before = load('/a.js');
  const setUp = (file) => {
    file.hoist().mock('./db.js', () => ({ query: () => 'set-up' }));
    file.settle();
    patch('set-up');
  };
  load('/set-up.js', setUp, { declaredTests: false });
  const after = load('/b.js');
  moveTo('/a.js');
  expect([seen(), queryIn(before), queryIn(after)]).toEqual(['set-up', 'set-up', 'set-up']);
  closeFiles();
  expect([seen(), queryIn(load('/c.js'))]).toEqual(['real', 'real']);
});

test.each([
  [true, false, 1],
  [undefined, false, 1],
  [undefined, true, 0],
  [false, false, 0],
])(
  'two mocks of a module where an unreported block is %s, and use is %s, warn %d times',
  (answer, isUsed, count) => {
    const { world, load } = start({ runner: { isInUnreportedBlock: () => answer } });
    load('/a.js', (file) => {
      file.api.mock('./db.js', () => ({ query: () => 'one' }));
      if (isUsed) file.require('./db.js');
      file.api.mock('./db.js', () => ({ query: () => 'two' }));
    });
    expect(world.warnings).toEqual(
      Array(count).fill(expect.stringMatching(/SCOPE_OVERLAP.*\/a\.js mocks "\.\/db\.js"/)),
    );
  },
);
