export * from './sky.js';
