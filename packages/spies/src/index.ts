export { createVitestFn } from './for-vitest';
export { createFn } from './watched-mocker';
