export const send = () => 'real';
export const from = 'real sender';
