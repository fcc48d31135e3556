export const zone = () => 'real';
