import { kept, low } from './low.js';

export const seen = [low(), kept];
export const high = () => 'real high';
