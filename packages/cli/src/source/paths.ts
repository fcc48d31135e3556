import { dirname, relative, sep } from 'node:path';
import { foldersUpFrom as foldersUp, withForwardSlashes } from '@liveseam/protocol';

/** The folder and those above it, nearest first. */
export const foldersUpFrom = (folder: string): string[] => foldersUp(folder, dirname);

/** A path as messages, globs and generated code spell it. */
export const nameFrom = (folder: string, path: string): string =>
  withForwardSlashes(relative(folder, path), { sep });
