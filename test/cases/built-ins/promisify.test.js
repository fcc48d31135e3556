import { exec } from 'node:child_process';
import timers from 'node:timers';
import { promisify } from 'node:util';
import { mock, spyOn } from 'liveseam';
import { eq, rejects, test } from '../support/index.js';
import { branch } from './lib/git.js';

mock('node:child_process');

test('through promisify, an automock is a plain callback function', async () => {
  exec.mockImplementation((_, done) => done(null, { stdout: 'topic' }));
  eq([await branch(), exec.mock.calls[0][0]], ['topic', 'git branch']);
});

test('through promisify, a spy gives what the real function does until it is told otherwise', async () => {
  const spy = spyOn(timers, 'setTimeout');
  const wait = promisify(timers.setTimeout);
  eq([await wait(1, 'real'), spy.mock.calls[0].slice(0, 2)], ['real', [1, 'real']]);
  spy.mockImplementationOnce((_, __, done) => done(null, 'fake'));
  spy.mockImplementationOnce((_, done) => done(Object.assign(new Error(), { code: 'LATE' })));
  eq(await wait(1, 'real'), 'fake');
  await rejects(() => wait(1), 'LATE');
  eq(spy.mock.calls.length, 3);
});
