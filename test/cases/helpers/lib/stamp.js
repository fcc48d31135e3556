import { now } from './clock.js';

export const atLoad = now();
export const stamp = () => now();
