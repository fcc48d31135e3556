export default Object.assign(() => 'real', { info: () => 'real', warn: () => 'real' });
export const LIMIT = 5;
