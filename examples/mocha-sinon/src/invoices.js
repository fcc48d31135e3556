import { graceDays } from './config.js';

// Computed as the module loads, so only a hoisted mock of config.js can change it.
const GRACE = graceDays * 24 * 60 * 60 * 1000;

export const isOverdue = (invoice) => Date.now() > Date.parse(invoice.due) + GRACE;
