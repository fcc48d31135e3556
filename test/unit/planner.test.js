// Which modules get a copy, and the routes that tell a host so.
const { createWorld, loading } = require('./support/fake-host');
const { sourceAt } = require('./support/source');

const { RouteTable } = sourceAt('protocol/src/routes.ts')();

const moduleWith = (paths = [], outline = {}) =>
  Object.assign(
    loading(paths, () => ({})),
    { outline },
  );

const MODULES = {
  '/db.js': moduleWith(),
  '/aside.js': moduleWith(),
  '/repo.js': moduleWith(['./db.js', './aside.js']),
  '/app.js': moduleWith(['./repo.js']),
  '/late.js': moduleWith(['./repo.js']),
  '/plugins.js': moduleWith([], { computed: true }),
  '/fakes.js': moduleWith([], { makesFakes: true }),
  '/hooks.js': moduleWith([], { addsHooks: true }),
  '/patching.js': moduleWith([], { patchesAtLoad: true }),
  '/helper.js': moduleWith([], { hoisted: ['./db.js'] }),
  '/with-helper.test.js': moduleWith(['./app.js', './helper.js']),
  '/__mocks__/db.js': moduleWith(),
};

function start() {
  const world = createWorld(MODULES);
  const { coordinator } = world;
  function open(id, sharing) {
    if (sharing && sharing !== 'side by side') coordinator.closeFiles();
    const context = coordinator.openFile(id, sharing);
    coordinator.moveTo(id);
    const file = world.open(id, { context });
    const isCopied = (each) => coordinator.destinationOf(context, each).copyIn !== undefined;
    const mock = (...how) => (file.hoist().mock('./db.js', ...how), file.settle());
    return { file, context, mock, copied: (...ids) => ids.filter(isCopied) };
  }
  return { world, coordinator, open };
}

const factory = () => ({});
const ALL = ['/app.js', '/repo.js', '/aside.js', '/plugins.js', '/fakes.js', '/hooks.js', '/patching.js'];

test.each([
  ['side by side', ['/app.js', '/repo.js', '/plugins.js', '/patching.js']],
  ['in turn', ['/app.js', '/repo.js', '/plugins.js', '/fakes.js', '/hooks.js', '/patching.js']],
])(
  '%s, a file that mocks copies what leads to the mock or holds its state, and the next does not',
  (sharing, ids) => {
    const { open } = start();
    const mocking = open('/a.test.js', sharing);
    mocking.mock(factory);
    expect(mocking.copied(...ALL)).toEqual(ids);
    expect(open('/b.test.js', sharing).copied(...ALL)).toEqual(['/patching.js']);
  },
);

test('side by side, a helper with fakes is copied if it loads for a factory', () => {
  const { file, copied } = start().open('/a.test.js');
  file.hoist(1).mock('./db.js', factory);
  expect(copied('/fakes.js')).toEqual(['/fakes.js']);
});

test.each(['isolated', 'afresh'])('%s, a file needs no copy of what it requires', (sharing) => {
  const { mock, copied } = start().open('/a.test.js', sharing);
  mock(factory);
  expect(copied(...ALL)).toEqual([]);
});

test.each([
  ['in turn', 'patched'],
  ['afresh', 'real'],
])('%s, what a set-up file has patched is %s once the test file has ended', (sharing, expected) => {
  const { world, coordinator } = start();
  const settings = { mode: 'real' };
  const context = coordinator.openFile('/a.test.js', sharing);
  world.open('/set-up.js', { context }).api.replace(settings, 'mode', 'patched');
  coordinator.closeFiles();
  expect(settings.mode).toBe(expected);
});

test("a helper's mock counts for what the test file loads before the helper", () => {
  const { copied } = start().open('/with-helper.test.js');
  expect(copied('/app.js', '/aside.js', '/helper.js')).toEqual(['/app.js', '/helper.js']);
});

test('each file has its own instance of a manual mock', () => {
  const { world, open } = start();
  for (const id of ['/a.test.js', '/b.test.js']) {
    const { file, mock } = open(id);
    mock();
    file.require('./db.js');
  }
  expect(world.ran).toEqual(['/__mocks__/db.js', '/__mocks__/db.js']);
});

test('an in-place mock leaves the modules that the file has, and copies a new one that can reach it through them', () => {
  const { file, copied } = start().open('/a.test.js');
  file.require('./app.js');
  file.api.mock('./db.js', factory);
  expect(copied('/app.js', '/repo.js', '/late.js')).toEqual(['/late.js']);
});

test("an in-place mock does not copy what the set-up has loaded, nor does the set-up's own mock copy anything", () => {
  const { world, open } = start();
  const setUp = world.open('/set-up.js');
  setUp.require('./app.js');
  setUp.api.mock('./aside.js', factory);
  expect(open('/a.test.js').copied('/late.js')).toEqual([]);
  const { file, copied } = open('/b.test.js');
  file.api.mock('./db.js', factory);
  expect(copied('/app.js')).toEqual([]);
});

test("a module that was not compiled and took a file's mock as it loaded is copied for later files", () => {
  const { world, open } = start();
  const first = open('/a.test.js');
  first.copied('/aside.js');
  first.file.api.mock('./db.js', factory);
  const request = {
    id: '/db.js',
    specifier: './db.js',
    importer: '/aside.js',
    stillLoading: () => ['/aside.js'],
  };
  world.core.requireUncompiled(world.core.rootContext, request);
  expect(first.copied('/aside.js')).toEqual([]);
  expect(open('/b.test.js').copied('/app.js', '/aside.js', '/fakes.js')).toEqual(['/app.js', '/aside.js']);
});

test('a table that gets only the changes answers as the runtime does, and as one that gets the whole', () => {
  const { coordinator, open } = start();
  const { file, context, mock } = open('/a.test.js');
  const byChanges = new RouteTable();
  const ids = ['/app.js', '/db.js', '/aside.js', '/fakes.js'];
  function check() {
    const expected = ids.map((id) => coordinator.destinationOf(context, id));
    const whole = new RouteTable();
    for (const each of coordinator.routesFor(context, true)) whole.update(each);
    for (const each of coordinator.routesFor(context)) byChanges.update(each);
    for (const table of [byChanges, whole])
      expect(ids.map((id) => table.destinationOf(context.serial, id))).toEqual(expected);
    return expected.map((to) => (to.standIn ? 'mock' : to.copyIn ? 'copy' : 'shared')).join(' ');
  }
  mock(factory);
  expect(check()).toBe('copy mock shared shared');
  const handle = file.api.mock('./aside.js', factory);
  expect(check()).toBe('copy mock mock shared');
  handle.restore();
  expect(check()).toBe('copy mock shared shared');
  expect(coordinator.routesFor(context)).toEqual([]);
});
