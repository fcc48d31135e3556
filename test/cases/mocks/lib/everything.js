export * from './fixture.js';
export * from './post.js';
export { default as roll } from './roll.js';
export const own = 'own';
