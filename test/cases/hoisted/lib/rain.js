export const rain = () => 'real rain';
