import run, { LIMIT } from './tools.js';

export const seen = () => [run(), run.info?.(), run.warn?.(), LIMIT];
