// The cache folder. Every text is saved with a checksum, and every failure counts as a miss, so a full or damaged disk
// costs only time.
import { attempt } from '@liveseam/protocol';
import * as node from '../project/builtins';
import { hash, HASH_LENGTH } from '../project/hash';
import { cwd, projectFolder } from '../project/project';

const BLOCK_BYTES = 4096;
const MAX_BLOCKS = (256 * 1024 * 1024) / BLOCK_BYTES;

const setting = process.env.LIVESEAM_CACHE;
const isOn = setting !== 'off';
const folder = setting
  ? node.resolve(cwd, setting)
  : node.join(projectFolder, 'node_modules/.cache/liveseam');

const pathOf = (name: string): string => `${folder}${node.sep}${name}.seam`;
const seal = (text: string): string => hash(text) + text;
const blocksFor = (bytes: number): number => Math.max(1, Math.ceil(bytes / BLOCK_BYTES));

/** This fails if another process was first, or if the disk is read-only. Neither matters. */
const remove = (file: string): void => attempt(() => node.unlinkSync(file));

/** This file grows by one byte for each block that is written, so its size tells the cache's without a listing. */
const LEDGER = pathOf('usage');

function unseal(sealed: string | undefined): string | undefined {
  const text = sealed?.slice(HASH_LENGTH);
  return text !== undefined && sealed!.startsWith(hash(text)) ? text : undefined;
}

/** Removes the least recently used files down to half the limit, and gives the number of blocks that remain. */
function evict(): number {
  const files = (node.listFolder(folder) ?? []).flatMap((name) => {
    const path = `${folder}${node.sep}${name}`;
    // The user may have pointed the cache at a folder that holds other things.
    const stats = name.endsWith('.seam') && path !== LEDGER && node.statOf(path);
    return stats ? { path, blocks: blocksFor(stats.size), used: Math.max(stats.atimeMs, stats.mtimeMs) } : [];
  });
  let kept = 0;
  for (const { path, blocks } of files.sort((a, b) => b.used - a.used)) {
    if (kept + blocks > MAX_BLOCKS / 2) remove(path);
    else kept += blocks;
  }
  return kept;
}

function accountFor(bytes: number): void {
  const blocks = blocksFor(bytes);
  const fits = (node.statOf(LEDGER)?.size ?? Infinity) + blocks <= MAX_BLOCKS;
  node.writeFileSync(LEDGER, '.'.repeat(fits ? blocks : evict()), {
    encoding: 'utf8',
    flag: fits ? 'a' : 'w',
  });
}

/** Tells whether the write succeeded. The folder is made only after a first try has failed, as it mostly exists. */
function tryWriting(size: number, write: () => void): boolean {
  if (!isOn) return false;
  try {
    try {
      write();
    } catch {
      node.mkdirSync(folder, { recursive: true });
      write();
    }
    accountFor(size);
    return true;
  } catch {
    return false;
  }
}

const read = (name: string): string | undefined => (isOn ? node.readText(pathOf(name)) : undefined);

export const load = (name: string): string | undefined => unseal(read(name));

/** Writes a draft and renames it, so that no other process reads half a file. */
export function save(name: string, text: string): boolean {
  // The process id is not unique: worker threads share one, and containers may.
  const draft = pathOf(`${name}-${process.pid}-${node.random().toString(32).slice(2)}`);
  const isSaved = tryWriting(text.length, () => {
    node.writeFileSync(draft, seal(text), 'utf8');
    node.renameSync(draft, pathOf(name));
  });
  if (isOn && !isSaved) remove(draft);
  return isSaved;
}

/** The intact lines of a log, oldest first. */
export const loadLog = (name: string): string[] =>
  (read(name)?.split('\n') ?? []).flatMap((line) => unseal(line) ?? []);

/**
 * Appends, so that parallel workers lose none of each other's lines. The line break comes first, to end any line that a
 * killed process has left half written.
 */
export function appendToLog(name: string, line: string): void {
  const options = { encoding: 'utf8', flag: 'a' } as const;
  tryWriting(line.length, () => node.writeFileSync(pathOf(name), `\n${seal(line)}`, options));
}

export function discard(name: string): void {
  if (isOn) remove(pathOf(name));
}
