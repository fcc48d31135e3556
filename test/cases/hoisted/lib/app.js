import { save } from './store.js';

export const savedAtLoad = save();
