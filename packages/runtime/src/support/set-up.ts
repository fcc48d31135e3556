import { failure } from './errors';

export const REGISTER = 'Start Node with --import liveseam/register.';

export function notCompiled(call: string): Error {
  const lines = [
    `${call}() was called in a file that Liveseam did not compile, so it cannot apply. Add the line for your runner:`,
    "  Jest, webpack, Babel:  plugins: ['liveseam/babel'] in babel.config.js",
    '  node:test, Mocha…:     node --import liveseam/register',
    "  Vitest:                plugins: [liveseam()] in the Vite config, from 'liveseam/vite'",
    "If it is there, check `include`, `exclude`, a liveseam-ignore comment, and that Babel's env is not production.",
  ];
  return failure('NOT_COMPILED', lines.join('\n'));
}
