import { cluck } from './hen.js';

export const early = cluck();
