// Keeps the cache bounded without listing it: a ledger grows by one byte for each block written.
import { join, listFolder, statOf, unlinkSync, writeFileSync } from '../project/builtins';

const BLOCK_BYTES = 4096;
const MAX_BLOCKS = (256 * 1024 * 1024) / BLOCK_BYTES;
const LEDGER = 'usage.seam';

const blocksFor = (bytes: number): number => Math.max(1, Math.ceil(bytes / BLOCK_BYTES));

export function remove(file: string): void {
  try {
    unlinkSync(file);
  } catch {
    // Another worker was first, or the disk is read-only.
  }
}

/** Removes the least recently used files down to half the limit, and gives the blocks that remain. */
function evict(folder: string): number {
  // The user may have pointed the cache at a folder that holds other things.
  const files = (listFolder(folder) ?? [])
    .filter((name) => name.endsWith('.seam') && name !== LEDGER)
    .flatMap((name) => {
      const path = join(folder, name);
      const stats = statOf(path);
      return stats
        ? [{ path, blocks: blocksFor(stats.size), used: Math.max(stats.atimeMs, stats.mtimeMs) }]
        : [];
    })
    .sort((a, b) => b.used - a.used);
  let kept = 0;
  for (const { path, blocks } of files) {
    if (kept + blocks > MAX_BLOCKS / 2) remove(path);
    else kept += blocks;
  }
  return kept;
}

export function accountFor(folder: string, bytes: number): void {
  const ledger = join(folder, LEDGER);
  const blocks = statOf(ledger)?.size;
  if (blocks === undefined || blocks + blocksFor(bytes) > MAX_BLOCKS) {
    writeFileSync(ledger, '.'.repeat(evict(folder)), 'utf8');
  } else {
    writeFileSync(ledger, '.'.repeat(blocksFor(bytes)), { encoding: 'utf8', flag: 'a' });
  }
}
