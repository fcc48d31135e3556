// Decides which files the plugin compiles. Nothing here loads Babel, so a run that is served from the cache can use it.
export * from './file-filter';
export * from './limits';
export * from './project-options';
