// Finds the project's files that Vitest leaves to Node, where the plugin never sees them.
import { type FileFilter, optsOut } from '@liveseam/babel-plugin/files';
import { isProjectSource, pathOf, projectFileBehind } from '@liveseam/node-system';
import type { SetUp } from '@liveseam/runtime';
import { isMockedByVitest } from './facts';
import { isExternalised } from './vitest-worker';

const { readFileSync } = process.getBuiltinModule('node:fs');

export const findingOverlooked =
  (skipReason: FileFilter): SetUp['overlookedFile'] =>
  (exports, id) => {
    const isExternal = id !== undefined && isProjectSource(id) && isExternalised(id) && !isMockedByVitest(id);
    const file = isExternal ? id : projectFileBehind(exports, undefined, require.cache);
    if (file === undefined || skipReason(file)) return undefined;
    return optsOut(readFileSync(pathOf(file), 'utf8')) ? undefined : file;
  };
