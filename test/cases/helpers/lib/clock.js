export const now = () => 'real';
