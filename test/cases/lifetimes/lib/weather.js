export const sky = () => 'real';
export const wind = () => 'real';
export const rain = () => 'real';
export const station = { name: () => 'real', height: () => 'real' };
