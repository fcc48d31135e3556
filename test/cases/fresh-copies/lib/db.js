export const query = () => 'real';
export const dialect = 'real dialect';
