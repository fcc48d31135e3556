// Notes the files that a config or a plugin reads, by wrapping the synchronous functions of node:fs in this thread.
import {
  basename,
  fileURLToPath,
  isAbsolute,
  readdirSync,
  realPathOf,
  resolve,
} from '../../project/builtins';
import type { PathInput } from '../../project/fingerprints';
import { cwd, isOurs, packageFolderOf } from '../../project/project';
import { isChosen, notePackage } from './packages';
import { isInCacheKey, notePath, whenObserving } from './reads';

type Reader = (...parameters: unknown[]) => unknown;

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

const startFolder = realPathOf(cwd);

/**
 * Threads share one working directory, and a test may have left it by the time that a file compiles. A config that
 * reads './.env' must still find that file, so a relative path is then resolved from where the run started.
 */
function fromStartFolder<Target>(target: Target): Target | string {
  const isRelative = typeof target === 'string' && target !== '' && !isAbsolute(target);
  return isRelative && realPathOf('.') !== startFolder ? resolve(cwd, target) : target;
}

export function noteRead(kind: PathInput, path: string): void {
  if (isOurs(path) || isInCacheKey(kind, path)) return;
  const installed = packageFolderOf(path);
  if (installed === undefined || installed === path || basename(installed).startsWith('.'))
    notePath(kind, path);
  else if (kind === 'content') {
    notePackage(installed);
    // Node reads every module through node:fs. Checking all of Babel's own modules would slow each warm run.
    if (isChosen(installed) || !/\.([cm]?js|json)$/.test(path)) notePath(kind, path);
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

export function watchFiles(): void {
  process.cwd = () => cwd;
  const readers = process.getBuiltinModule('node:fs') as unknown as Record<string, Reader>;
  for (const name of Object.keys(READERS)) {
    readers[name] = new Proxy(readers[name]!, {
      apply(real, receiver, [target, ...rest]) {
        const parameters = [fromStartFolder(target), ...rest];
        whenObserving(() => noteCall(name, parameters));
        return Reflect.apply(real, receiver, parameters);
      },
    });
  }
  // `process.loadEnvFile` reads its file without node:fs.
  const { loadEnvFile } = process;
  process.loadEnvFile = (file) => {
    const target = fromStartFolder(file ?? '.env');
    whenObserving(() => noteCall('readFileSync', [target]));
    loadEnvFile(target);
  };
}
