export const query = () => 'real';
throw new Error('the real module ran');
