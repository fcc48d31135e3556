export * from './files';
export * from './ids';
export * from './inspector';
export * from './overlooked';
export { wasStartedWith } from './flags';
export { failUnreachableWaits } from './stalls';
export * from './system';
export { explainSkip } from './warn';
