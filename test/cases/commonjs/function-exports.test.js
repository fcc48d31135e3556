import { mock, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import * as app from './lib/app.cjs';
import server from './lib/server.cjs';

test('a partial mock of a function with properties stays callable', () => {
  mock('./lib/app.cjs', (real) => ({ ...real, Router: () => 'fake' }));
  eq([server.seen(), app.default()], [['real app', 'fake', 'real json'], 'real app']);
});

test('a spy on the default export reaches require, and an automock covers both', () => {
  spyOn(app, 'default').mockReturnValue('spy');
  eq(server.seen(), ['spy', 'real router', 'real json']);
  mock('./lib/app.cjs');
  eq(server.seen(), [undefined, undefined, undefined]);
});
