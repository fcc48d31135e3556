export const level = () => 'real';
