import { fn, mock } from 'liveseam';

export const now = fn(() => 'fake');
mock('./clock.js', () => ({ now }));
