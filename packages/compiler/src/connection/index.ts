// `@liveseam/compiler/connection`, for the hosts that call a thread of their own.
export * from './blocking-calls';
export * from './plain-errors';
