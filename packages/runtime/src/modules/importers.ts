// Which compiled file is behind the namespace or the `exports` object that others load.
import { isObject } from '@liveseam/protocol';
import type { Caller } from '../host/roles';
import type { Importer } from './records';

const importers = new WeakMap<object, Importer>();
let isAnythingCompiled = false;

export const wasAnythingCompiled = (): boolean => isAnythingCompiled;
export const noteCompiledFile = (): void => void (isAnythingCompiled = true);

export const importerBehind = (exports: unknown): Importer | undefined => importers.get(exports as object);

export function noteExportsOf(importer: Importer, exports: unknown): void {
  importer.self.exports = importer.self.target = exports;
  if (isObject(exports)) importers.set(exports, importer);
}

/** The path after other Babel plugins have rewritten it, as from `@/db` to `../db`. */
export const compiledPath = ({ info }: Caller, path: string): string =>
  info.aliases?.find(([written]) => written === path)?.[1] ?? path;
