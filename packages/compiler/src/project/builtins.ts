// Copied at load. Users' tests spy on these and fake the clock, and in Babel's thread our own reads must go unwatched.
import type { Stats } from 'node:fs';

// Not imported: the bundler would wrap each module in getters, on every start.
const fs = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');

export const { existsSync, mkdirSync, readFileSync, readdirSync } = fs;
export const { renameSync, statSync, unlinkSync, writeFileSync, writeSync } = fs;
export const {
  basename,
  dirname,
  extname,
  isAbsolute,
  join,
  parse: parsePath,
  relative,
  resolve,
  sep,
} = path;
export const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url');
export const { createRequire, isBuiltin } = process.getBuiltinModule('node:module');
export const { env } = process;
export const { now } = Date;
export const { random } = Math;

export function readText(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

export function listFolder(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

const { realpathSync } = fs;

export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** The nearest folder, from `start` upwards, that passes the test. */
export function findUp(start: string, test: (folder: string) => boolean): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (test(folder)) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}
