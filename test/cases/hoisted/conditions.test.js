import { fn, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { isLive } from './lib/mode.js';
import { atLoad } from './lib/weather.js';

const calls = [];

if (isLive()) {
  mock('./lib/wind.js', () => ({ wind: () => 'wrong branch' }));
} else {
  const rain = fn();
  rain.mockReturnValue('fake rain');
  mock('./lib/rain.js', () => ({ rain }));
  calls.push(atLoad.length, rain.mock.calls.length);
}

!isLive() && mock('./lib/sun.js', () => ({ sun: () => 'fake sun' }));

test('a mock under a top-level if is hoisted with its condition', () => {
  eq(atLoad, ['fake rain', 'fake sun', 'real wind']);
});

test("the other statements of a mock's block run after the imports", () => {
  eq(calls, [3, 1]);
});
