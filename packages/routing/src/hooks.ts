// For a host's module hooks, which must not load the runtime.
export { Router, type RouteUpdate } from './router';
export * from './urls';
