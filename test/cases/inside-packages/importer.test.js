import { mock } from 'liveseam';
import { wrapped } from 'wrapper';
import { eq, test } from '../support/index.js';

mock('dual', () => ({ greet: () => 'fake' }));

test("one mock covers a package's require entry, for an importer inside node_modules", () => {
  eq(wrapped(), 'fake');
});
