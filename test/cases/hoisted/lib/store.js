export const save = () => 'real';
