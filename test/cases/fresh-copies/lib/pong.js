import { query } from './db.js';
import { token } from './ping.js';

export const pong = () => [token, query()];
