export const send = () => 'half';
export const extra = 1;
