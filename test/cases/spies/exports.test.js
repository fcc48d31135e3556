import { replace, restoreAll, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import * as barrel from './lib/barrel.js';
import * as leaf from './lib/leaf.js';
import { counted, make, namespace, read } from './lib/user.js';

test("a spy is seen by other modules and by the module's own code", () => {
  spyOn(leaf, 'ping').mockReturnValue('ping');
  spyOn(leaf, 'title').mockReturnValue('Dr');
  spyOn(leaf, 'default').mockReturnValue('Fox');
  replace(leaf, 'LIMIT', 9);
  eq([read(), leaf.greet()], [['ping', 'Fox', 9], 'Dr Fox ping 9']);
  restoreAll();
  eq([read(), leaf.greet()], [['real', 'real', 5], 'real real real 5']);
});

test('a spy on the source shows through every kind of re-export, and through import()', async () => {
  spyOn(leaf, 'ping').mockReturnValue('fake');
  const dynamic = await import('./lib/barrel.js');
  eq(
    [barrel.listed(), barrel.direct(), barrel.ping(), barrel.all.ping(), dynamic.ping()],
    Array(5).fill('fake'),
  );
});

test('a spy on a barrel patches the source', () => {
  spyOn(barrel, 'direct').mockReturnValue('fake');
  spyOn(barrel, 'named').mockReturnValue('Fox');
  replace(barrel, 'MAX', 1);
  eq([read(), barrel.listed(), leaf.greet()], [['fake', 'Fox', 1], 'fake', 'real Fox fake 1']);
});

test('two exports that hold the same value are two bindings', () => {
  spyOn(leaf, 'ping').mockReturnValue('fake');
  eq(leaf.alias(), 'real');
});

test('a spy calls through and records until told otherwise', () => {
  const ping = spyOn(leaf, 'ping');
  eq([read()[0], ping.mock.calls, ping.mock.results], ['real', [[]], [{ type: 'return', value: 'real' }]]);
});

test('a spy on a class constructs the real one and keeps its statics', () => {
  const Real = leaf.Shape;
  const Shape = spyOn(leaf, 'Shape');
  const shape = make();
  eq([shape.size, shape instanceof Real, shape instanceof Shape, Shape.mock.calls], [4, true, true, [[4]]]);
});

test('patches stack, and end at the real value in any order', () => {
  const first = spyOn(leaf, 'ping').mockReturnValue('first');
  const second = spyOn(leaf, 'ping');
  eq(read()[0], 'first');
  first.mockRestore();
  eq([read()[0], second.mock.calls.length], ['real', 2]);
  second.mockRestore();
  first.mockRestore();
  eq(leaf.ping === leaf.alias, true);
});

test('a replaced variable is live again once restored', () => {
  const before = counted();
  const replacement = replace(leaf, 'count', -1);
  leaf.bump();
  eq(counted(), -1);
  replacement.restore();
  eq(counted(), before + 1);
});

test('a namespace is one object in every importer', async () => {
  eq(
    [namespace() === leaf, barrel.all === leaf, (await import('./lib/leaf.js')) === leaf],
    [true, true, true],
  );
});

test("assigning to a namespace reaches importers, and not the module's own code", () => {
  // eslint-disable-next-line no-import-assign -- that it works is the point
  leaf.ping = () => 'assigned';
  eq([read()[0], barrel.listed(), leaf.greet()], ['assigned', 'assigned', 'real real real 5']);
  restoreAll();
  eq(read()[0], 'real');
});

test('using disposes a spy and a replacement', () => {
  {
    using spy = spyOn(leaf, 'ping').mockReturnValue('fake');
    using limit = replace(leaf, 'LIMIT', 0);
    eq(typeof limit.restore, 'function');
    eq([read(), spy.mock.calls.length], [['fake', 'real', 0], 1]);
  }
  eq(read(), ['real', 'real', 5]);
});

test('a library that puts back a spy of ours after it was restored leaves the real value', () => {
  const namespace = leaf;
  spyOn(leaf, 'ping').mockReturnValue('ours');
  const taken = leaf.ping;
  namespace.ping = () => 'theirs';
  restoreAll();
  namespace.ping = taken;
  eq(read()[0], 'real');
});
