import { ROLES } from './api.js';

export const admin = { role: ROLES.admin };
