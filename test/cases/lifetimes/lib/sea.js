export const tide = () => 'real';
