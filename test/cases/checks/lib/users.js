export * from './roles.js';
export const fetchUser = () => 'real';
