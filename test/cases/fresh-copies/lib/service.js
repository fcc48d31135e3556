import { query } from './db.js';
import { found } from './repo.js';
import { zone } from './zone.js';

export { Token } from 'dual';
export { Model } from './model.js';
export { spoken } from './repo.js';
export const atLoad = [query(), found, zone()];
export const later = async () => (await import('./db.js')).query();
