import { ping } from './leaf.js';

export { ping as listed };
export { ping as direct, default as named, LIMIT as MAX } from './leaf.js';
export * from './leaf.js';
export * as all from './leaf.js';
