import { automock, clearAll, fn, resetAll, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import { forecast } from './lib/forecast.js';
import * as weather from './lib/weather.js';

test('a file without patches sees none of the others', () => {
  eq([...new Set(Object.values(forecast()))], ['real']);
});

function calledMocks() {
  const mocks = [fn(() => 'set'), spyOn(weather, 'sky').mockReturnValue('set'), automock({ go() {} }).go];
  mocks[2].mockReturnValue('set');
  for (const each of mocks) each();
  return mocks;
}

test('clearAll() forgets calls and keeps behaviour', () => {
  const mocks = calledMocks();
  clearAll();
  eq(
    mocks.map((each) => [each.mock.calls.length, each()]),
    mocks.map(() => [0, 'set']),
  );
});

test('resetAll() forgets both, leaves spies in place, and spares later mock functions', () => {
  const mocks = calledMocks();
  resetAll();
  eq(
    mocks.map((each) => [each.mock.calls.length, each()]),
    mocks.map(() => [0, undefined]),
  );
  eq([forecast().sky, fn(() => 'later')()], [undefined, 'later']);
});
