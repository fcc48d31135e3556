export const RATE = 1;
export const fee = () => 'real';
export const name = () => 'real';
export const vault = { open: () => 'real' };
