export const rate = () => 'real';
export const settings = { mode: 'real' };
