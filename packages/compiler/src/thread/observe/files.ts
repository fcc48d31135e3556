// Notes the files that are read, by standing in for the synchronous functions of node:fs.
import { basename, fileURLToPath, readdirSync, resolve } from '../../project/builtins';
import type { PathInput } from '../../project/fingerprints';
import { isOurs, packageFolderOf } from '../../project/project';
import { fromStartFolder } from '../working-folder';
import { isChosen, notePackage } from './packages';
import { notePath } from './reads';
import { isExempt, whenObserving } from './state';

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

export function noteRead(kind: PathInput, path: string): void {
  if (isOurs(path) || isExempt(kind, path)) return;
  const installed = packageFolderOf(path);
  if (installed === undefined || installed === path || basename(installed).startsWith('.'))
    notePath(kind, path);
  else if (kind === 'content') {
    notePackage(installed);
    // Node reads every module through here, and checking all of Babel's would slow each warm run.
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
  // This one reads its file without node:fs.
  const { loadEnvFile } = process;
  process.loadEnvFile = (file) => {
    const target = fromStartFolder(file ?? '.env');
    whenObserving(() => noteCall('readFileSync', [target]));
    loadEnvFile(target);
  };
}
