import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { Fault } from './lib/fault.js';
import * as repo from './lib/repo.js';

mock('./lib/db.js', () => ({ query: () => 'fake' }));

test('the real module never runs, and the others run once', async () => {
  eq([repo.atLoad, await repo.later('./db.js'), repo.Fault === Fault], ['fake', 'fake', true]);
});
