import { pong } from './pong.js';

export const token = {};
export const roundTrip = () => pong();
