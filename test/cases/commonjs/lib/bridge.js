import legacy from './legacy.cjs';

export const atLoad = legacy.run();
