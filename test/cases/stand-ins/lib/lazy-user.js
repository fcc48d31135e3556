import { source } from './lazy.js';

export const atLoad = source();
export const read = () => source();
