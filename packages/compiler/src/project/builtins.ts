// Node's functions, copied as this file loads. Tests spy on the originals and fake the clock. In Babel's thread the
// originals are wrapped to note what Babel reads, and the compiler's own reads must not be noted.
import type { Stats } from 'node:fs';
import { attempt, foldersUpFrom } from '@liveseam/protocol';

// Not imported, because the bundler would wrap each module in getters, on every start.
const fs = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');

export const { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, unlinkSync, writeFileSync } = fs;
export const { basename, dirname, extname, isAbsolute, join, parse, relative, resolve, sep } = path;
export const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url');
export const { createRequire, isBuiltin } = process.getBuiltinModule('node:module');
export const { env } = process;
export const { now } = Date;
export const { random } = Math;
const { realpathSync, statSync } = fs;

// Each of these gives undefined for a path that cannot be read.
export const readText = (file: string): string | undefined => attempt(() => readFileSync(file, 'utf8'));
export const listFolder = (folder: string): string[] | undefined => attempt(() => readdirSync(folder));
export const realPathOf = (file: string): string | undefined => attempt(() => realpathSync.native(file));
export const statOf = (file: string): Stats | undefined =>
  attempt(() => statSync(file, { throwIfNoEntry: false }));

/** The nearest folder, from `start` upwards, that passes the test. */
export const findUp = (start: string, test: (folder: string) => boolean): string | undefined =>
  foldersUpFrom(start, dirname).find(test);
