import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { code, own, roll, send } from './lib/everything.js';
import * as everything from './lib/everything.js';

mock('./lib/post.js', () => ({ send: () => 'fake', label: 'fake' }));

test("mocking one source of export * leaves the barrel's other exports alone", () => {
  eq([send(), code, own, roll()], ['fake', 202, 'own', 1]);
  eq(Object.keys(everything).sort(), ['code', 'label', 'own', 'roll', 'send', 'wrap']);
});
