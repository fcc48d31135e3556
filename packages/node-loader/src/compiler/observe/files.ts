// Notes the files that are read, by standing in for the synchronous functions of node:fs.
import { basename, fileURLToPath, fs, readdirSync, resolve } from '../builtins';
import { notePath, type PathInput } from '../cache/inputs';
import { isOurs, packageFolderOf } from '../project';
import { chosenPackages, notePackage } from './packages';
import { whenObserving } from './state';

type Reader = (...parameters: unknown[]) => unknown;
/** Tells which reads the cache key covers already. */
export type Exemption = (kind: PathInput, path: string) => boolean;

const READERS: Record<string, PathInput> = {
  readFileSync: 'content',
  openSync: 'content',
  readdirSync: 'listing',
  opendirSync: 'listing',
  existsSync: 'presence',
  accessSync: 'presence',
  statSync: 'presence',
  lstatSync: 'presence',
};

const readers = fs as unknown as Record<string, Reader>;
let isExempt: Exemption = () => false;

export function noteRead(kind: PathInput, path: string): void {
  if (isOurs(path) || isExempt(kind, path)) return;
  const installed = packageFolderOf(path);
  if (installed === undefined || installed === path || basename(installed).startsWith('.'))
    notePath(kind, path);
  else if (kind === 'content') {
    notePackage(installed);
    // Node reads every module through here, and checking all of Babel's would slow each warm run.
    if (chosenPackages.has(installed) || !/\.([cm]?js|json)$/.test(path)) notePath(kind, path);
  }
}

function noteCall(name: string, [target, options]: unknown[]): void {
  if (name === 'openSync' && typeof options === 'string' && !options.startsWith('r')) return;
  if (typeof target !== 'string' && !(target instanceof URL) && !Buffer.isBuffer(target)) return;
  const path = resolve(target instanceof URL ? fileURLToPath(target) : String(target));
  noteRead(READERS[name]!, path);
  if (name === 'readdirSync' && (options as { recursive?: boolean } | undefined)?.recursive) {
    for (const entry of readdirSync(path, { recursive: true, withFileTypes: true })) {
      if (entry.isDirectory()) noteRead('listing', resolve(entry.parentPath, entry.name));
    }
  }
}

// They call the functions found at load, so a test's spy on node:fs neither sees nor breaks Babel.
const watchers = Object.keys(READERS).map((name) => {
  const real = readers[name]!;
  const watcher: Reader = (...parameters) => {
    whenObserving(() => noteCall(name, parameters));
    return real(...parameters);
  };
  return { name, watcher };
});

/** Returns the function that stops watching. */
export function watchFiles(exemption: Exemption): () => void {
  isExempt = exemption;
  const displaced = watchers.map(({ name }) => ({ name, reader: readers[name]! }));
  for (const { name, watcher } of watchers) readers[name] = watcher;
  return () => {
    for (const { name, reader } of displaced) readers[name] = reader;
  };
}
