import * as dual from 'dual';
import legacy from 'legacy';
import { spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import { use } from './lib/user.js';

test('a spy on a package is seen by named, default and namespace imports', () => {
  spyOn(dual, 'greet').mockReturnValue('hi');
  spyOn(legacy, 'shout').mockReturnValue('HI');
  eq(use(), ['hi', 'HI', 'HI', 'HI']);
});
