export * as counting from './counter.js';
