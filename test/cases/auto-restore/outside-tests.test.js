import { fn, spyOn } from 'liveseam';
import { eq, untidyTest as test } from '../support/index.js';

const boot = fn();
boot();
const real = () => 'real';
const timers = { start: real };
let started = 0;

function check() {
  eq([boot.mock.calls.length, timers.start === real], [started++ === 0 ? 1 : 0, true]);
  // As a fake clock does, with its clean-up in an afterEach hook.
  timers.start = () => 'fake';
  spyOn(timers, 'start');
  timers.start = real;
}

test("only the first test sees calls from the load, and a spy brings no other library's fake back", check);
test('the same in a second test', check);
test('the same in a third test', check);
