import name, { count, LIMIT, ping, Shape } from './leaf.js';
import * as leaf from './leaf.js';

export const read = () => [ping(), name(), LIMIT];
export const make = () => new Shape(Shape.sides);
export const counted = () => count;
export const namespace = () => leaf;
