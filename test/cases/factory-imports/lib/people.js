import { ADMIN } from './roles.js';

export const admin = { role: ADMIN };
