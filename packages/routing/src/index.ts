// For a host's runtime.
export { publishedContext, publishRoutes, republish, sendRoutesTo } from './publish-routes';
export * from './routed-imports';
export * from './routes';
