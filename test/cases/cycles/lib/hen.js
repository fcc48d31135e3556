// a comment that says mock('./egg.js') must change nothing
import { feed } from './feed.js';
import { early } from './egg.js';

export function cluck() {
  return feed();
}
export const seen = early;
