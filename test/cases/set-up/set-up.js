import { mock } from 'liveseam';

mock('./lib/logger.js', () => ({ level: () => 'set-up' }));
