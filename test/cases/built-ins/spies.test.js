import fs from 'fs';
import fsPromises from 'node:fs/promises';
import * as os from 'node:os';
import osDefault from 'os';
import { spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import { read, readLater, where } from './lib/where.js';

test('a spy on a built-in is seen by named, default and namespace imports', () => {
  const spy = spyOn(os, 'platform').mockReturnValue('toy');
  eq(where(), ['toy', 'toy', 'toy']);
  spy.mockRestore();
  spyOn(osDefault, 'platform').mockReturnValue('other');
  eq(where(), ['other', 'other', 'other']);
});

test("a spy on fs never reaches Node's own object or its loader", async () => {
  const spy = spyOn(fs, 'readFileSync').mockReturnValue('fake');
  spyOn(fsPromises, 'readFile').mockResolvedValue('later');
  eq([read('nowhere'), await readLater('nowhere')], ['fake', 'later']);
  eq([(await import('./lib/late.js')).loaded, spy.mock.calls.length], [true, 1]);
  eq(process.getBuiltinModule('fs').readFileSync === spy, false);
});
