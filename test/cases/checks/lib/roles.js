export const fetchRole = () => 'real';
