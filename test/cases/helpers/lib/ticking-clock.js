import { mock } from 'liveseam';

export { tick, ticks } from './ticks.js';

mock('./clock.js', () => ({ now: () => 'ticking' }));
