export const ROLES = { admin: 'admin' };
export const load = () => 'real';
export default { load };
