export const load = () => 'real';
