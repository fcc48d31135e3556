export * from './mail.js';
export const send = () => 'other';
