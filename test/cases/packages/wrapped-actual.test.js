import { importActual, mock } from 'liveseam';
import { connect } from 'wrapped';
import { eq, test } from '../support/index.js';

mock('wrapped', () => ({ connect: () => 'fake' }));

test('the real ES entry of such a package wraps the real CommonJS one', async () => {
  eq([connect(), (await importActual('wrapped')).connect()], ['fake', 'real']);
});
