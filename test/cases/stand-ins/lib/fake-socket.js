import { mock } from 'liveseam';
import { ANSWER } from './answer.js';

mock('./socket.js', () => ({ send: () => ANSWER }));
