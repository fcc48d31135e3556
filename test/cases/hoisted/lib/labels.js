export const label = () => 'real';
