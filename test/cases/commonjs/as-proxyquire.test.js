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
