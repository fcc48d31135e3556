export const address = globalThis.databaseAddress ?? 'real-db';
export const connect = () => 'connected';
