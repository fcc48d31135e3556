export const ADMIN = 'admin';
export const current = () => 'real';
