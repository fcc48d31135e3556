import { title } from './header.js';

export const render = () => title();
