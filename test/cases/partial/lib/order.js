import { tax } from './tax.js';

export const base = () => 10;
export const price = () => base() + tax();
