export const region = 'real';
export const retries = 3;
