const { createWorld } = require('./support/fake-host');

const MODULES = {
  '/prices.mjs': (file) => {
    const tax = () => 2;
    return { RATE: 0.2, tax, total: () => 10 + file.own('tax', tax)() };
  },
};

async function open(roles) {
  const world = createWorld(MODULES, roles);
  const file = world.open('/a.test.mjs');
  const { read } = await file.import('./prices.mjs');
  return { world, file, api: file.api, read, prices: read(null) };
}

test("a spy is seen by importers and by the module's own code, and calls through", async () => {
  const { api, read, prices } = await open();
  const spy = api.spyOn(prices, 'tax');
  expect([read('total')(), spy.mock.calls.length]).toEqual([12, 1]);
  spy.mockReturnValue(5);
  expect([read('tax')(), read('total')()]).toEqual([5, 15]);
  spy.mockRestore();
  expect(read('total')()).toBe(12);
});

test("another library's write to a namespace reaches importers alone, until it writes the real value back", async () => {
  const { read, prices } = await open();
  const { tax } = prices;
  prices.tax = () => 5;
  expect([read('tax')(), read('total')()]).toEqual([5, 12]);
  prices.tax = tax;
  expect(read('tax')).toBe(tax);
});

test('a patch through a barrel is a patch on the binding behind it', async () => {
  const { world, api, read } = await open();
  const self = { RATE: 0.2 };
  const barrel = world.open('/barrel.mjs');
  const exported = world.runtime.enter({ ...barrel.importer.info, self });
  world.runtime.reexport(exported, [], [(await barrel.import('./prices.mjs')).link], []);
  api.replace(self, 'RATE', 0.5);
  expect(read('RATE')).toBe(0.5);
});

test.each([[[0, 1, 2]], [[2, 1, 0]], [[1, 2, 0]]])(
  'patches restored in the order %j leave the topmost',
  async (order) => {
    const { api } = await open();
    const settings = Object.defineProperty({}, 'mode', { value: 'real', writable: true, configurable: true });
    const before = Object.getOwnPropertyDescriptors(settings);
    const patches = [0, 1, 2].map((value) => api.replace(settings, 'mode', value));
    order.forEach((restored, count) => {
      patches[restored].restore();
      const left = order.slice(count + 1);
      expect(settings.mode).toBe(left.length > 0 ? Math.max(...left) : 'real');
    });
    expect(Object.getOwnPropertyDescriptors(settings)).toEqual(before);
  },
);

test('a patch that cannot apply says why', async () => {
  const { api, prices } = await open();
  expect(() => api.spyOn(prices, 'txa')).toThrow(/UNKNOWN_EXPORT.*Did you mean "tax"/);
  expect(() => api.spyOn(prices, 'RATE')).toThrow(/BAD_ARGUMENT.*replace\(\)/);
  expect(() => api.replace(Object.freeze({ a: 1 }), 'a', 2)).toThrow('CANNOT_PATCH');
});

test("a patch on a built-in shows through lookups, and is not written to the host's object", () => {
  const os = { hostname: () => 'real' };
  const { runtime, open } = createWorld(
    {},
    { system: { builtinsAt: (path) => (path === 'os' ? [os] : []) } },
  );
  const file = open('/a.test.js');
  const { read } = file.readerOf(runtime.required(file.importer, 'os', os));
  file.api.spyOn(os, 'hostname').mockReturnValue('box');
  expect([read('hostname')(), read(null).hostname(), os.hostname()]).toEqual(['box', 'box', 'real']);
});

test("the runner's own restore undoes spies, each time", async () => {
  const { world, api, read, prices } = await open();
  for (let round = 0; round < 2; round++) {
    api.replace(prices, 'RATE', 1);
    api.spyOn(prices, 'tax').mockReturnValue(5);
    expect(world.atRestore).toHaveLength(1);
    world.atRestore.pop()();
    expect([read('RATE'), read('total')()]).toEqual([0.2, 12]);
  }
});

describe('a scope', () => {
  const rateIn = ({ api, read, prices }, rate) =>
    api.scope(async () => {
      api.replace(prices, 'RATE', rate);
      await new Promise(setImmediate);
      return read('RATE');
    });

  test('keeps its patches to its own flow, and ends with it', async () => {
    const opened = await open();
    const rates = [rateIn(opened, 1), rateIn(opened, 2), opened.read('RATE')];
    expect([...(await Promise.all(rates)), opened.read('RATE')]).toEqual([1, 2, 0.2, 0.2]);
  });

  test('cannot overlap another on a host without async context', async () => {
    const opened = await open({ system: { flowStorage: () => undefined } });
    const first = rateIn(opened, 1);
    expect(() => rateIn(opened, 2)).toThrow('SCOPE_OVERLAP');
    expect([await first, await rateIn(opened, 2)]).toEqual([1, 2]);
  });
});

test("a variable is replaced and restored in an environment that hears only of assignments, as Jest's on Windows", async () => {
  const { api } = await open();
  const assigned = { MODE: 'real' };
  const set = (target, name, value) => Reflect.set(target, name, (assigned[name] = value));
  const env = new Proxy({ ...assigned }, { get: (_, name) => assigned[name], set });
  const swapped = jest.replaceProperty(process, 'env', env);
  try {
    const patch = api.replace(env, 'MODE', 'patched');
    expect(env.MODE).toBe('patched');
    patch.restore();
    expect(env.MODE).toBe('real');
  } finally {
    swapped.restore();
  }
});

test('reading the calls of a class spy warns once if a static with private state has constructed past it', async () => {
  const { api, world } = await open();
  const holder = {
    Pool: new Function(
      'return class Pool { static #one; static shared() { return (this.#one ??= new this()); } }',
    )(),
  };
  const spy = api.spyOn(holder, 'Pool');
  expect([spy.mock.calls, world.warnings]).toEqual([[], []]);
  holder.Pool.shared();
  expect([spy.mock.calls, spy.mock.instances]).toEqual([[], []]);
  expect(world.warnings).toEqual([
    expect.stringMatching(/CANNOT_PATCH.*Pool\.shared\(\).*Spy on shared too/),
  ]);
});

test('a change to a value that hoisted code has only handed to a function is a warning', async () => {
  const { world, file } = await open();
  const db = { tables: new Map([['users', []]]) };
  const compare = world.runtime.watch(file.importer, 3, 'db', db, [], { depth: 'all', isSure: true });
  compare();
  expect(world.warnings).toEqual([]);
  db.tables.get('users').push('row');
  compare();
  expect(world.warnings).toEqual([
    expect.stringMatching(/CANNOT_HOIST.*a\.test\.mjs:3 is hoisted, and may have used db /),
  ]);
});
