export * from './copies';
export * from './intercept';
