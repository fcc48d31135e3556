export const source = () => 'real';
