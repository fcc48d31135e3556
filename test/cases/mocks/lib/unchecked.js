export const known = () => 'real';
