// For a host's module hooks, which must not load the runtime.
export { Router } from './router';
export * from './routes';
