export const origin = () => 'manual';
