import { rain } from './rain.js';
import { sun } from './sun.js';
import { wind } from './wind.js';

export const atLoad = [rain(), sun(), wind()];
