import type { Compiler } from '@liveseam/node-system';

/** A bundle of its own, which many runs without the hooks never need. */
export const compiler = (): Compiler => require('@liveseam/compiler') as Compiler;
