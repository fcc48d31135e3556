import { base } from './order.js';

export const tax = () => base() / 10;
export const region = 'north';
