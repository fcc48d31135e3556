globalThis.databaseAddress = 'test-db';
