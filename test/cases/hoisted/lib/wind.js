export const wind = () => 'real wind';
