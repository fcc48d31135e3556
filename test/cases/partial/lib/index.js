export * from './low.js';
export { high } from './high.js';
