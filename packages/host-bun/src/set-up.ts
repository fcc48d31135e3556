// What the user must check when a file was not compiled although the preload has run.
import { pathOf, projectFileBehind } from '@liveseam/node-system';
import type { SetUp } from '@liveseam/runtime';
import { compiler } from './compile-file';

export const setUp: SetUp = {
  obstacle: () => undefined,
  remedy: () =>
    'Check the "include" and "exclude" options, for a liveseam-ignore comment, that NODE_ENV is not "production", ' +
    "and that liveseam/register is the first of Bun's preloads.",
  overlookedFile(exports, id) {
    const file = projectFileBehind(exports, id, require.cache);
    return file === undefined || compiler.isLeftOut(pathOf(file)) ? undefined : file;
  },
};
