// Who is compiling, which decides how a compiled file can learn its own identity.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ConfigAPI } from '@babel/core';
import type { Format } from '../../runtime/src/outline';

export interface Target {
  /** `node` is any caller whose output Node runs as it is. */
  host: 'jest' | 'register' | 'vite' | 'bundler' | 'node';
  /** Set where the caller knows the format in which the output will run. */
  format: Format | undefined;
  /** The caller wants the outline, even of a file that opts out. */
  outlineOnly: boolean;
  /** The file's imports wait for the runtime even if it has no mocks: other files' mocks apply to them. */
  defersImports: boolean;
  /** Babel 8 has a node type of its own for `import()`. */
  importExpressions: boolean;
}

interface Caller {
  name?: string;
  supportsStaticESM?: boolean;
  format?: Format;
  outlineOnly?: boolean;
  defersImports?: boolean;
}

const HOSTS: Record<string, Target['host'] | undefined> = {
  'babel-jest': 'jest',
  'liveseam/register': 'register',
  'liveseam/vite': 'vite',
  'babel-loader': 'bundler',
  '@rollup/plugin-babel': 'bundler',
  metro: 'bundler',
  parcel: 'bundler',
};

export function readTarget(api: ConfigAPI): Target {
  const read = <Key extends keyof Caller>(key: Key): Caller[Key] =>
    api.caller((caller) => (caller as Caller | undefined)?.[key]) as Caller[Key];
  const host = HOSTS[read('name') ?? ''] ?? 'node';
  const jestFormat = read('supportsStaticESM') ? 'module' : 'commonjs';
  return {
    host,
    format: host === 'jest' ? jestFormat : read('format'),
    outlineOnly: read('outlineOnly') === true,
    defersImports: read('defersImports') === true,
    importExpressions: !api.version.startsWith('7.'),
  };
}

/** Bundlers find dependencies by reading `import()` and `require()`, so their arguments must stay as written. */
export const isBundled = ({ host }: Target): boolean => host === 'bundler' || host === 'vite';

const RUNTIME = 'liveseam/runtime';
const installedAbove = new Map<string, boolean>();

function isInstalledAbove(folder: string): boolean {
  let installed = installedAbove.get(folder);
  if (installed === undefined) {
    const parent = dirname(folder);
    installed =
      existsSync(join(folder, 'node_modules', 'liveseam')) || (parent !== folder && isInstalledAbove(parent));
    installedAbove.set(folder, installed);
  }
  return installed;
}

/** A linked workspace package may not see `liveseam` from where it really lies; it gets a path instead. */
export function runtimeSpecifier({ host }: Target, file: string | undefined, format: Format): string {
  const hostResolvesIt = host === 'vite' || (host === 'register' && format === 'module');
  if (hostResolvesIt || !file || !existsSync(file) || isInstalledAbove(dirname(file))) return RUNTIME;
  const extension = host === 'bundler' ? 'browser.mjs' : format === 'module' ? 'mjs' : 'js';
  const runtime = join(__dirname, `liveseam-runtime.${extension}`);
  if (host === 'node' && format === 'module') return pathToFileURL(runtime).href;
  const path = relative(dirname(file), runtime);
  return isAbsolute(path) ? path : `./${path.split(sep).join('/')}`;
}

export const isRuntimeSpecifier = (specifier: string): boolean =>
  /liveseam[/-]runtime(\.[\w.]+)?$/.test(specifier);
