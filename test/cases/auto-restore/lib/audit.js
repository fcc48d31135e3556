export const log = () => 'real';
