export const site = 'real';
