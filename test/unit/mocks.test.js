const { createWorld, loading } = require('./support/fake-host');

const MODULES = {
  '/db.js': () => ({ query: () => 'real', size: 5 }),
  '/repo.js': loading(['./db.js'], (file) => {
    const db = file.require('./db.js');
    return { atLoad: db.read('query')(), find: () => db.read('query')() };
  }),
  '/aside.js': () => ({ token: {} }),
  '/app.js': loading(['./repo.js', './aside.js'], (file) => ({
    atLoad: file.require('./repo.js').read('atLoad'),
    token: file.require('./aside.js').read('token'),
  })),
  '/rate.mjs': () => ({ rate: () => 1, unit: 'EUR' }),
};
const fakeDb = (word) => () => ({ query: () => word });
const withCode = (code) => expect.objectContaining({ code: `LIVESEAM_${code}` });

describe('a hoisted mock', () => {
  test('runs its factory at its step, once, and keeps the real module from running', () => {
    const world = createWorld(MODULES);
    const file = world.open('/a.test.js');
    const factory = jest.fn(fakeDb('fake'));
    file.hoist(1).mock('./db.js', factory);
    file.settle(0);
    expect(factory).not.toHaveBeenCalled();
    file.settle(1);
    expect([file.require('./repo.js').read('atLoad'), file.require('./db.js').read('query')()]).toEqual([
      'fake',
      'fake',
    ]);
    expect([factory.mock.calls.length, world.ran]).toEqual([1, ['/repo.js']]);
  });

  test('says so when it is used before its step', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    file.hoist(1).mock('./db.js', fakeDb('fake'));
    expect(() => file.require('./repo.js')).toThrow(withCode('MOCK_NOT_READY'));
  });

  test('loads the real module for a factory with a parameter only when something requires it', () => {
    const world = createWorld(MODULES);
    const file = world.open('/a.test.js');
    file.hoist().mock('./db.js', (real) => ({ ...real, query: () => 'fake' }));
    file.settle();
    expect(world.ran).toEqual([]);
    const db = file.require('./db.js');
    expect([db.read('query')(), db.read('size'), world.ran]).toEqual(['fake', 5, ['/db.js']]);
  });

  test('waits for a real ES module and for an async factory', async () => {
    const file = createWorld(MODULES).open('/a.test.mjs');
    file.hoist().mock('./rate.mjs', async (real) => ({ ...real, rate: () => real.rate() + 1 }));
    await file.settle();
    const rates = await file.import('./rate.mjs');
    expect([rates.read('rate')(), rates.read('unit')]).toEqual([2, 'EUR']);
  });

  test('cannot be async in CommonJS', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    file.hoist().mock('./db.js', async () => ({}));
    expect(() => file.settle()).toThrow(withCode('ASYNC_FACTORY'));
  });

  test('keeps what its factory throws for whoever loads the module', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    const cause = new Error('no connection');
    file.hoist().mock('./db.js', () => {
      throw cause;
    });
    file.settle();
    expect(() => file.require('./db.js')).toThrow(
      expect.objectContaining({ code: 'LIVESEAM_FACTORY_THREW', cause }),
    );
  });

  test('is reported at the end of the file if nothing loaded it', () => {
    const world = createWorld(MODULES);
    const file = world.open('/a.test.js');
    file.hoist().mock('./db.js', fakeDb('fake'));
    file.hoist().mock('./aside.js', () => ({}));
    file.settle();
    file.require('./db.js');
    world.atFileEnd.forEach((callback) => callback());
    expect(world.warnings).toEqual([expect.stringContaining('/a.test.js:1 mocks "./aside.js"')]);
    world.env.LIVESEAM_UNUSED_MOCKS = 'error';
    expect(world.atFileEnd[0]).toThrow(withCode('UNUSED_MOCK'));
  });

  test('stays with its test file in a shared process, which copies only what leads to it', () => {
    const world = createWorld(MODULES);
    const seenWith = (name, word) => {
      const file = world.open(name, { sharesProcess: true });
      if (word) file.hoist().mock('./db.js', fakeDb(word));
      file.settle();
      return file.require('./app.js').read('atLoad');
    };
    expect([seenWith('/a.test.js', 'a'), seenWith('/b.test.js'), seenWith('/c.test.js', 'c')]).toEqual([
      'a',
      'real',
      'c',
    ]);
    const runsOf = (id) => world.ran.filter((each) => each === id).length;
    expect(['/app.js', '/repo.js', '/aside.js', '/db.js'].map(runsOf)).toEqual([3, 3, 1, 1]);
  });
});

describe('a mock in place', () => {
  test('wakes a lookup that had stopped looking, tells the host, and is undone in any order', () => {
    const world = createWorld(MODULES);
    const file = world.open('/a.test.js');
    const find = file.require('./repo.js').read('find');
    const [first, second] = ['first', 'second'].map((word) => file.api.mock('./db.js', fakeDb(word)));
    expect([find(), [...new Set(world.refreshed)]]).toEqual(['second', ['/db.js']]);
    first.restore();
    expect(find()).toBe('second');
    second.restore();
    expect(find()).toBe('real');
  });

  test('is withdrawn if its factory fails', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    expect(() => file.api.mock('./db.js', () => {})).toThrow(withCode('FACTORY_EMPTY'));
    expect(file.require('./db.js').read('query')()).toBe('real');
  });

  test('gives way to the real module after unmock, which loads behind the stand-in', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    file.hoist().mock('./db.js', fakeDb('fake'));
    file.settle();
    const find = file.require('./repo.js').read('find');
    file.api.unmock('./db.js');
    expect(find()).toBe('real');
    file.api.restoreAll();
    expect(find()).toBe('fake');
  });

  test('takes the file in __mocks__, or else is an automock', () => {
    const file = createWorld({ ...MODULES, '/__mocks__/aside.js': () => ({ token: 'manual' }) }).open(
      '/a.test.js',
    );
    file.api.mock('./aside.js');
    file.api.mock('./db.js');
    const db = file.require('./db.js');
    expect([file.require('./aside.js').read('token'), db.read('query')(), db.read('size')]).toEqual([
      'manual',
      undefined,
      5,
    ]);
  });

  test('suggests the nearest path, and takes one that does not exist as virtual', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    expect(() => file.api.mock('./bd.js', fakeDb('fake'))).toThrow(/UNRESOLVED.*Did you mean "\.\/db\.js"/);
    file.api.mock('./bd.js', fakeDb('virtual'), { virtual: true });
    expect(file.require('./bd.js').read('query')()).toBe('virtual');
  });

  test('checks its keys against the names that the host can tell', () => {
    const exportsOf = () => ({ format: 'module', names: ['rate', 'unit'], stars: [] });
    const file = createWorld(MODULES, { inspector: { exportsOf } }).open('/a.test.mjs');
    expect(() => file.api.mock('./rate.mjs', () => ({ raet: 1 }))).toThrow(
      /UNKNOWN_EXPORT.*Did you mean "rate"/,
    );
  });
});

describe('a fresh copy', () => {
  test('has mocks of its own, and shares what does not lead to them', () => {
    const file = createWorld(MODULES).open('/a.test.js');
    const copy = file.api.requireWith('./app.js', { './db.js': fakeDb('own')() });
    const shared = file.require('./app.js');
    expect([copy.atLoad, shared.read('atLoad')]).toEqual(['own', 'real']);
    expect(copy.token).toBe(shared.read('token'));
  });

  test('keeps a mock to its target with deep: false', () => {
    const { api } = createWorld(MODULES).open('/a.test.js');
    const atLoadOf = (path) => api.requireWith(path, { './db.js': fakeDb('own')() }, { deep: false }).atLoad;
    expect([atLoadOf('./repo.js'), atLoadOf('./app.js')]).toEqual(['own', 'real']);
  });

  test('is refused before anything runs if it would load what is not allowed', () => {
    const world = createWorld(MODULES);
    const load = () =>
      world.open('/a.test.js').api.requireWith('./app.js', {}, { allow: ['./repo.js', './aside.js'] });
    expect(load).toThrow(/NOT_ALLOWED.*\/repo\.js loads "\.\/db\.js"/);
    expect(world.ran).toEqual([]);
  });
});

test('the API that no lookup has bound says that the file was not compiled', () => {
  expect(() => createWorld(MODULES).api.mock('./db.js')).toThrow(withCode('NOT_COMPILED'));
});

test.each([undefined, '0.9.0+build-other'])(
  'output of the build %s is refused before the host hears of it',
  (build) => {
    const place = jest.fn();
    const { runtime } = createWorld(MODULES, { loader: { place } });
    expect(() => runtime.enter({ build, file: 'old.js' })).toThrow(
      /OUTDATED_OUTPUT] old\.js .*Compile it again/,
    );
    expect(place).not.toHaveBeenCalled();
  },
);

test('two import() calls whose requests overlap each get their own module', async () => {
  const beforeImport = ({ context, file }, path) =>
    path === './rate.mjs' ? world.importIn(context, world.resolve(path, { file }), false) : undefined;
  const world = createWorld(
    { ...MODULES, '/zone.mjs': () => ({ unit: 'UTC' }) },
    { loader: { beforeImport } },
  );
  const { runtime, importer } = world.open('/a.test.mjs');
  const [taken, plain] = ['./rate.mjs', './zone.mjs'].map((path) => runtime.request(importer, path));
  const zone = world.importIn(importer.context, '/zone.mjs', false).then(({ exports }) => exports);
  const loaded = await Promise.all([
    runtime.imported(plain, zone),
    runtime.imported(taken, Promise.resolve({})),
  ]);
  expect([plain.specifier, ...loaded.map(({ unit }) => unit)]).toEqual(['./zone.mjs', 'UTC', 'EUR']);
});
