export const send = () => 500;
export const label = 'real';
