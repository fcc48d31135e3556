// Finds the `sourceMappingURL` comment at the end of a source. Every load does this, for the cache key, so the map is
// not parsed here and no library is loaded: see ../source-maps.ts for that.
import { attempt } from '@liveseam/protocol';
import { fileURLToPath, pathToFileURL, readText } from './builtins';

export interface MapComment {
  /** The offset of the comment in the source. */
  start: number;
  url: string;
  /** The text of the map's file. Undefined for an inline map, and for a file that cannot be read. */
  linkedText?: string;
}

// In two parts, or tools would take this file's own text for such a comment.
const MARKER = ['//#', 'sourceMappingURL='].join(' ');

/** Without a `file` to resolve its URL from, a comment counts only if the map is inline. */
export function findMapComment(source: string, file?: string): MapComment | undefined {
  const start = source.lastIndexOf(MARKER);
  const url = start < 0 ? undefined : /^([^\s'"`]+)\s*$/.exec(source.slice(start + MARKER.length))?.[1];
  if (url?.startsWith('data:')) return { start, url };
  if (url === undefined || file === undefined) return undefined;
  return {
    start,
    url,
    linkedText: attempt(() => readText(fileURLToPath(new URL(url, pathToFileURL(file))))),
  };
}
