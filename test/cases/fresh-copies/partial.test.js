import { importWith } from 'liveseam';
import { eq, rejects, test } from '../support/index.js';

const seenWith = async (tools, partial = true) =>
  (await importWith('./lib/tools-user.js', { './lib/tools.js': tools }, { partial })).seen();

test('a function as a partial mock is the default export, and the others are real', async () => {
  eq(await seenWith(() => 'fake'), ['fake', undefined, undefined, 5]);
});

test("a partial mock's key wins in a default export that has it", async () => {
  eq(await seenWith({ info: () => 'fake' }), ['real', 'fake', 'real', 5]);
  await rejects(() => seenWith({ inof: () => 'fake' }), 'LIVESEAM_UNKNOWN_EXPORT', '"inof"');
});

test("a name that a copy's mock lacks gets the remedy for a copy", async () => {
  await rejects(() => seenWith(() => 'fake', false), 'LIVESEAM_MISSING_EXPORT', '{ partial: true }');
});
