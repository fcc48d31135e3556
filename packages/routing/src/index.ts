// For a host's runtime.
export * from './routed-imports';
export * from './urls';
