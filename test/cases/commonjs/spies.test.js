import * as os from 'node:os';
import { restoreAll, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import reader from './lib/reader.cjs';
import tools from './lib/tools.cjs';

test('a spy reaches destructured and picked requires', () => {
  spyOn(tools, 'parse').mockReturnValue('fake');
  spyOn(os, 'platform').mockReturnValue('toy');
  eq([reader.read(), reader.where()], [Array(4).fill('fake'), ['toy', 'toy']]);
  restoreAll();
  eq(reader.read(), Array(4).fill('real'));
});

test('with nothing patched, a destructured require stays a snapshot', () => {
  const { parse } = tools;
  tools.parse = () => 'changed';
  const seen = reader.read();
  tools.parse = parse;
  eq(seen, ['real', 'changed', 'real', 'changed']);
});
