import { query } from './db.js';

export { Fault } from './fault.js';
export const atLoad = query();
export const later = async (path) => (await import(/* @vite-ignore */ path)).query();
