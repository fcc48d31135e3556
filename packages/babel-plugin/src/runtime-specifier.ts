// How a compiled file names the runtime.
import { existsSync } from 'node:fs';
import path, { dirname, isAbsolute, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Format, remember, withForwardSlashes } from '@liveseam/protocol';
import type { Target } from './capabilities';

const RUNTIME = 'liveseam/runtime';
const installedAbove = new Map<string, boolean>();

const isInstalledAbove = (folder: string): boolean =>
  remember(installedAbove, folder, () => {
    const parent = dirname(folder);
    return (
      existsSync(join(folder, 'node_modules', 'liveseam')) || (parent !== folder && isInstalledAbove(parent))
    );
  });

/** A linked workspace package may not see `liveseam` from where it really lies; it gets a path instead. */
export function runtimeSpecifier(target: Target, file: string | undefined, format: Format): string {
  const { resolvesRuntimeIn, runtimeBy } = target;
  if (resolvesRuntimeIn.includes(format) || !file || !existsSync(file) || isInstalledAbove(dirname(file)))
    return RUNTIME;
  const extension = runtimeBy === 'browser path' ? 'browser.mjs' : format === 'module' ? 'mjs' : 'js';
  const runtime = join(__dirname, `liveseam-runtime.${extension}`);
  if (runtimeBy === 'url' && format === 'module') return pathToFileURL(runtime).href;
  // On Windows no relative path leads to another drive.
  const route = relative(dirname(file), runtime);
  return isAbsolute(route) ? route : `./${withForwardSlashes(route, path)}`;
}

export const isRuntimeSpecifier = (specifier: string): boolean =>
  /liveseam[/-]runtime(\.[\w.]+)?$/.test(specifier);
