import { requireWith } from 'liveseam';
import { eq, test } from '../support/index.js';

test('an empty partial mock, with a path from the target, gets its keys later', () => {
  const stub = {};
  const options = { partial: true, resolveFrom: 'target' };
  const { seen } = requireWith('./lib/far-user.cjs', { './far-paths.cjs': stub }, options);
  eq(seen(), ['/real', 'real', undefined]);
  Object.assign(stub, { extension: () => 'added', extra: 'new' });
  eq(seen(), ['/real', 'added', 'new']);
  stub.extension = () => 'changed';
  eq(seen(), ['/real', 'changed', 'new']);
});

test('an array as a partial mock is the whole module', () => {
  const steps = ['fake'];
  eq(
    requireWith('./lib/steps-user.cjs', { './lib/steps.cjs': steps }, { partial: true }).steps === steps,
    true,
  );
});

test('what the target finds by a computed path is shared, even if it loads the target', () => {
  const found = () =>
    requireWith('./lib/finder.cjs', { './lib/steps.cjs': [] }, { deep: false }).find('./finder-user.cjs');
  eq(found() === found(), true);
});

test('a mock for the target alone copies no other module, even one with a computed require', () => {
  const load = (deep) => requireWith('./lib/finder-user.cjs', { './lib/steps.cjs': [] }, { deep }).finder;
  eq([load(false) === load(false), load(true) === load(true)], [true, false]);
});

test('a verbatim mock is the very value, and a partial one is filled in', () => {
  const load = (steps, partial) =>
    requireWith('./lib/steps-user.cjs', { './lib/steps.cjs': steps }, { verbatim: true, partial }).steps;
  for (const stub of [{ default: 'a key' }, new Error('not thrown'), Object.freeze({})])
    eq([load(stub, false) === stub, load(stub, true) === stub], [true, true]);
  const withGap = Object.assign([], { 1: 'fake' });
  eq([...load(withGap, true)], ['first', 'fake']);
});

test('the real module of a verbatim mock waits until the target requires it', () => {
  const mocks = { './lib/fails-to-load.cjs': {} };
  eq(requireWith('./lib/takes-apart.cjs', mocks, { verbatim: true, partial: true }).seen(), 'real');
});

test('a variable keeps what it has taken from a mock', () => {
  const stub = { extension: () => 'first' };
  const { seen } = requireWith('./lib/takes-apart.cjs', { './lib/far-paths.cjs': stub });
  stub.extension = () => 'later';
  eq(seen(), 'first');
});
