import { dialect, query } from './db.js';

export const found = query();
export const spoken = () => dialect;
