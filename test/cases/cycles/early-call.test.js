import { spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import { cluck, seen } from './lib/hen.js';
import * as food from './lib/feed.js';

test("a function can be called before its module's body runs", () => {
  eq(seen, 'corn');
  spyOn(food, 'feed').mockReturnValue('rice');
  eq(cluck(), 'rice');
});
