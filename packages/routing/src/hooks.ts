// The entry point for a host's module hooks. These may run in another thread, and must not load the runtime.
export { Router, type RouteUpdate } from './router';
export * from './urls';
