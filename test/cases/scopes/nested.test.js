import { mock, replace, scope, spyOn } from 'liveseam';
import { eq, pause, rejects, test, throws } from '../support/index.js';
import { fee } from './lib/fee.js';
import * as rates from './lib/rate.js';

test('a scope keeps its patches through timers, nests, and undoes them', async () => {
  const result = await scope(async () => {
    spyOn(rates, 'rate').mockReturnValue('outer');
    const inner = scope(() => {
      replace(rates, 'rate', () => 'inner');
      return fee();
    });
    await pause();
    return [inner, fee()];
  });
  eq([result, fee()], [['inner', 'outer'], 'real']);
});

test('a scope restores when its callback throws or rejects', async () => {
  const fail = () => {
    mock('./lib/rate.js', () => ({ rate: () => 'fake' }));
    throw new Error('boom');
  };
  throws(() => scope(fail), undefined, 'boom');
  await rejects(() => scope(async () => fail()), undefined, 'boom');
  eq(fee(), 'real');
});
