// Which files the plugin takes. Loads no Babel, so a warm run can ask it too.
export * from './file-filter';
export * from './limits';
export * from './project-options';
