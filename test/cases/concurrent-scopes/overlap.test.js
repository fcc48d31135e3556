import { mock, replace, scope, spyOn } from 'liveseam';
import { fee } from '../scopes/lib/fee.js';
import * as rates from '../scopes/lib/rate.js';
import { eq, pause, test } from '../support/index.js';

test("concurrent scopes do not see each other's spies, replacements and mocks", async () => {
  const { settings } = rates;
  const flow = (name, patch) =>
    scope(async () => {
      patch(() => name);
      replace(settings, 'mode', name);
      await pause(2);
      return [fee(), settings.mode];
    });
  const flows = Promise.all([
    flow('spy', (rate) => spyOn(rates, 'rate').mockImplementation(rate)),
    flow('value', (rate) => replace(rates, 'rate', rate)),
    flow('mock', (rate) => mock('../scopes/lib/rate.js', () => ({ rate }))),
  ]);
  eq([fee(), settings.mode], ['real', 'real']);
  eq(await flows, [
    ['spy', 'spy'],
    ['value', 'value'],
    ['mock', 'mock'],
  ]);
  eq(Object.getOwnPropertyDescriptor(settings, 'mode').value, 'real');
});
