import { greet } from 'dual';
import legacy, { shout } from 'legacy';
import * as all from 'legacy';

export const use = () => [greet(), shout(), legacy.shout(), all.shout()];
