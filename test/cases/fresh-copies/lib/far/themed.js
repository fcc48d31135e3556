import { colour } from './no-such-theme.js';

export const paint = () => colour;
