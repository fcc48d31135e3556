import { fn, merge, mocked, replace, restoreAll, spyOn } from 'liveseam';
import { eq, test, throws } from '../support/index.js';

class Meter {
  #level = 1;
  read() {
    return this.#level;
  }
  get level() {
    return this.#level;
  }
  set level(value) {
    this.#level = value;
  }
}

test("a spy on an object's inherited method keeps this, and leaves no trace", () => {
  const meter = new Meter();
  const read = spyOn(meter, 'read');
  eq([meter.read(), read.mock.contexts[0] === meter], [1, true]);
  read.mockRestore();
  eq(Object.getOwnPropertyNames(meter), []);
});

test('spies on a getter and a setter call through', () => {
  const meter = new Meter();
  const get = spyOn(Meter.prototype, 'level');
  const set = spyOn(Meter.prototype, 'level', 'set');
  meter.level = 7;
  eq([meter.level, set.mock.calls, get.mock.calls.length], [7, [[7]], 1]);
  get.mockReturnValue(0);
  eq(meter.level, 0);
  restoreAll();
  eq(meter.level, 7);
});

test('what cannot be patched is an error', () => {
  throws(() => replace(Object.freeze({ size: 1 }), 'size', 2), 'LIVESEAM_CANNOT_PATCH', '"size"');
  throws(() => spyOn({ size: 1 }, 'size'), 'LIVESEAM_BAD_ARGUMENT', 'replace()');
});

test("fn behaves as Jest's does", () => {
  const stub = fn(() => 'first').mockReturnValueOnce('once');
  eq([stub(), stub(), mocked(stub) === stub], ['once', 'first', true]);
  eq(stub.mockReset()(), undefined);
  const Made = fn(() => ({ made: true }));
  eq(new Made(), { made: true });
});

test('merge copies deeply and leaves the real one untouched', () => {
  const real = { db: { host: 'real', pool: { size: 5 } }, tags: ['a'], meter: new Meter() };
  real.self = real;
  const merged = merge(real, { db: { host: 'fake' } });
  merged.db.pool.size = 0;
  merged.tags.push('b');
  eq([merged.db.host, merged.self === merged, merged.meter.read()], ['fake', true, 1]);
  eq([real.db, real.tags], [{ host: 'real', pool: { size: 5 } }, ['a']]);
});

test('a global that does not exist can be given a value', () => {
  const replacement = replace(globalThis, 'notAGlobal', 1);
  eq(globalThis.notAGlobal, 1);
  replacement.restore();
  eq('notAGlobal' in globalThis, false);
});

test('a spy that is put back after its restore calls the real function', () => {
  for (const undo of [restoreAll, (spy) => spy.mockRestore()]) {
    const mailer = { send: () => 'real' };
    replace(mailer, 'send', () => 'replaced');
    const spy = spyOn(mailer, 'send').mockReturnValue('told');
    undo(spy);
    restoreAll();
    mailer.send = spy;
    eq([mailer.send(), spy.mock.calls.length], ['real', 1]);
    spy.mockReturnValue('told again');
    eq(mailer.send(), 'told again');
  }
});

test('of many spies on one name, the first and the one that answers stay', () => {
  const real = () => 'real';
  const mailer = { send: real };
  const first = spyOn(mailer, 'send');
  const answering = spyOn(mailer, 'send').mockReturnValue('told');
  const later = Array.from({ length: 100 }, () => spyOn(mailer, 'send'));
  eq([mailer.send(), later.at(-18).mock.calls.length], ['told', 1]);
  throws(() => later.at(-19).mock.calls, 'LIVESEAM_CANNOT_PATCH', 'Assert on the latest spy');
  eq(later.at(-19)(), 'real');
  answering.mockRestore();
  eq([mailer.send(), first.mock.calls.length], ['real', 1]);
  restoreAll();
  eq(mailer.send === real, true);
});

test('a spy on a getter that many later ones have pushed off refuses to show its calls', () => {
  const queue = {
    get size() {
      return 1;
    },
  };
  const spies = Array.from({ length: 21 }, () => spyOn(queue, 'size'));
  eq([queue.size, spies[0].mock.calls.length, spies[20].mock.calls.length], [1, 1, 1]);
  throws(() => spies[1].mock.calls, 'LIVESEAM_CANNOT_PATCH');
});
