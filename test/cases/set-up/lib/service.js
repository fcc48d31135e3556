import { level } from './logger.js';

export const atLoad = level();
