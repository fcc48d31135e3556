import { importWith } from 'liveseam';
import { eq, rejects, test } from '../support/index.js';

const fromTarget = { resolveFrom: 'target' };

test("resolveFrom: 'target' resolves the mocks' paths as the target would", async () => {
  const near = await importWith('./lib/far/page.js', { './header.js': { title: () => 'fake' } }, fromTarget);
  const below = await importWith('./lib/far/page.js', { './site.js': { site: 'fake' } }, fromTarget);
  eq([near.render(), below.render()], ['fake', 'title of fake']);
});

test('a path that the target cannot resolve names the target', async () => {
  const load = (mocks, options) => () => importWith('./lib/far/page.js', mocks, options);
  await rejects(load({ './lib/far/site.js': {} }, fromTarget), 'LIVESEAM_UNRESOLVED', 'page.js');
  await rejects(load({}, { resolveFrom: 'here' }), 'LIVESEAM_BAD_ARGUMENT', "'target'");
});

test('importWith takes check: false', async () => {
  const mocks = { './site.js': { site: 'fake', extra: 1 } };
  await rejects(() => importWith('./lib/far/page.js', mocks, fromTarget), 'LIVESEAM_UNKNOWN_EXPORT', 'extra');
  const page = await importWith('./lib/far/page.js', mocks, { ...fromTarget, check: false });
  eq(page.render(), 'title of fake');
});

test('a virtual path resolves from the target too', async () => {
  const mocks = { './no-such-theme.js': { colour: 'red' } };
  const { paint } = await importWith('./lib/far/themed.js', mocks, { ...fromTarget, virtual: true });
  eq(paint(), 'red');
});
