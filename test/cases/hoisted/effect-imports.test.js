import { mock } from 'liveseam';
import './lib/environment.js';
import './lib/start-up.js';
import { eq, test } from '../support/index.js';
import { address, connect } from './lib/database.js';
import { label } from './lib/labels.js';

mock('./lib/database.js');
const { databaseAddress } = globalThis;
mock('./lib/labels.js', () => ({ label: () => `fake for ${databaseAddress}` }));

test('an import with no names runs before the real module of an automock, and before what a factory needs', () => {
  eq([address, connect(), label()], ['test-db', undefined, 'fake for test-db']);
});

test('an import with no names that leads to a mock meets that mock', () => {
  eq(globalThis.labelAtStartUp, 'fake for test-db');
});
