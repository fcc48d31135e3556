// The entry point for the part of a host that runs beside the tests.
export * from './routed-imports';
export * from './urls';
