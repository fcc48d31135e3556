import { label, send } from './post.js';

export const status = send();
export const shown = label;
