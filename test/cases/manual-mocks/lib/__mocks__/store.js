export const load = () => 'manual';
