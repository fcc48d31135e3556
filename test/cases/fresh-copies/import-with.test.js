import { Token } from 'dual';
import { importWith, mock, spyOn } from 'liveseam';
import { eq, rejects, test } from '../support/index.js';
import { Model } from './lib/model.js';
import * as service from './lib/service.js';

mock('./lib/zone.js', () => ({ zone: () => 'file' }));

const db = (answer) => ({ './lib/db.js': { query: () => answer } });

test("a copy sees its mocks at any depth, over the file's own, and shares the rest", async () => {
  const copy = await importWith('./lib/service.js', db('fake'));
  eq([copy.atLoad, await copy.later()], [['fake', 'fake', 'file'], 'fake']);
  eq([copy.Model === Model, copy.Token === Token], [true, true]);
  eq([service.atLoad, await service.later()], [['real', 'real', 'file'], 'real']);
});

test('concurrent copies do not see each other', async () => {
  const names = ['a', 'b', 'c'];
  const copies = await Promise.all(names.map((name) => importWith('./lib/service.js', db(name))));
  eq(
    copies.map((copy) => copy.atLoad[1]),
    names,
  );
  eq(await Promise.all(copies.map((copy) => copy.later())), names);
});

test("a copy's mock wins over the file's mock of the same module", async () => {
  const copy = await importWith('./lib/service.js', { './lib/zone.js': { zone: () => 'copy' } });
  eq(copy.atLoad, ['real', 'real', 'copy']);
});

test("deep limits mocks to the target's own imports", async () => {
  eq((await importWith('./lib/service.js', db('fake'), { deep: false })).atLoad, ['fake', 'real', 'file']);
  eq((await importWith('./lib/service.js', db('fake'), { deep: ['./lib/db.js'] })).atLoad[1], 'fake');
});

test('partial keeps the exports that a mock leaves out', async () => {
  const copy = await importWith('./lib/service.js', db('fake'), { partial: true });
  eq([copy.atLoad[0], copy.spoken()], ['fake', 'real dialect']);
});

test('fresh loads every project module again, and no package', async () => {
  const copy = await importWith('./lib/service.js', {}, { fresh: true });
  eq([copy.Model === Model, copy.Token === Token], [false, true]);
});

test('one copy can be the mock of another, and can be spied on', async () => {
  const repo = await importWith('./lib/repo.js', db('inner'), { partial: true });
  const copy = await importWith('./lib/service.js', { './lib/repo.js': repo });
  spyOn(repo, 'spoken').mockReturnValue('spy');
  eq([copy.atLoad[1], copy.spoken(), service.spoken()], ['inner', 'spy', 'real dialect']);
});

test('a mock of null is a missing module, and an error is thrown as it loads', async () => {
  const missing = await rejects(() => importWith('./lib/repo.js', { './lib/db.js': null }));
  eq(missing.code.endsWith('MODULE_NOT_FOUND'), true);
  const boom = new Error('boom');
  eq((await rejects(() => importWith('./lib/repo.js', { './lib/db.js': boom }))) === boom, true);
});

test('allow names the module that is not on the list, and its importer', async () => {
  const allow = ['./lib/repo.js', 'dual'];
  const load = () => importWith('./lib/service.js', db('fake'), { allow });
  await rejects(load, 'LIVESEAM_NOT_ALLOWED', '"./model.js"', 'service.js');
  allow.push('./lib/model.js');
  eq((await load()).atLoad[0], 'fake');
});

test('an unknown option is an error', async () => {
  await rejects(
    () => importWith('./lib/repo.js', {}, { partail: true }),
    'LIVESEAM_UNKNOWN_OPTION',
    'mean "partial"',
  );
});
