export const sun = () => 'real sun';
