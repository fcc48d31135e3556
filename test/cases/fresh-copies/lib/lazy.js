export const found = async () => (await import('./repo.js')).found;
