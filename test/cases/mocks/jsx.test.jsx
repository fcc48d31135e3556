import { fn, mock as replace } from 'liveseam';
import { eq, test } from '../support/index.js';
import { atLoad, page } from './lib/page.jsx';

replace('./lib/logo.jsx', () => ({ default: () => <i /> }));
const mock = fn();
mock('./lib/page.jsx');

test('a renamed mock with JSX in its factory is hoisted, and a local named mock is not', () => {
  eq([atLoad.type, page().type().type, mock.mock.calls.length], ['i', 'i', 1]);
});
