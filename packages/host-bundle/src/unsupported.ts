import { failure } from '@liveseam/runtime';

export const unsupported = (problem: string): Error =>
  failure('UNSUPPORTED', `${problem} Vitest's browser mode, with liveseam/vite, can do this.`);
