import { sky } from './barrel.js';

export const report = () => sky();
