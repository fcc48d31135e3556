import open, { charge, Gateway } from './gateway.js';

export const atLoad = [open(), charge(), new Gateway().name];
