// Reads the map that a source carries, and writes the one that the output carries.
import { basename, fileURLToPath, pathToFileURL, readText } from './builtins';

export interface SourceMap {
  version: number;
  sources: string[];
  names: string[];
  mappings: string;
  sourceRoot?: string;
  sourcesContent?: (string | null)[];
}

export interface CarriedMap {
  /** Where the comment that names it starts. */
  start: number;
  /** Empty if it cannot be read. */
  text: string;
  /** The folder that its sources are relative to, as a URL relative to the source. */
  base: string;
}

// In two parts, or tools would take this file's own text for such a comment.
const MARKER = ['//#', 'sourceMappingURL='].join(' ');

export function findCarriedMap(file: string, source: string): CarriedMap | undefined {
  const start = source.lastIndexOf(MARKER);
  const url = start < 0 ? undefined : /^([^\s'"`]+)\s*$/.exec(source.slice(start + MARKER.length))?.[1];
  if (url === undefined) return undefined;
  try {
    if (!url.startsWith('data:')) {
      const text = readText(fileURLToPath(new URL(url, pathToFileURL(file)))) ?? '';
      return { start, text, base: url.slice(0, url.lastIndexOf('/') + 1) };
    }
    const data = url.slice(url.indexOf(',') + 1);
    const text = url.includes(';base64,') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
    return { start, text, base: '' };
  } catch {
    return { start, text: '', base: '' };
  }
}

/** Undefined for a broken map, which Node would ignore too. */
export function parseCarriedMap({ text, base }: CarriedMap): SourceMap | undefined {
  try {
    const { sources, names = [], mappings, sourceRoot, sourcesContent } = JSON.parse(text) as SourceMap;
    if (typeof mappings !== 'string') return undefined;
    const prefix = sourceRoot ? sourceRoot.replace(/\/?$/, '/') : '';
    const rebase = (url: string): string => (/^(\/|[a-z][\w+.-]*:)/i.test(url) ? url : base + url);
    return {
      version: 3,
      sources: sources.map((url) => rebase(prefix + url)),
      names,
      mappings,
      sourcesContent,
    };
  } catch {
    return undefined;
  }
}

/** The file's URL relative to itself, which stays right wherever the checkout is. */
export const ownUrl = (file: string): string => encodeURIComponent(basename(file));

/**
 * Every process parses every map, so it is kept small: Node and c8 read a source from disk. `isInChain` is for a map that
 * follows another compiler's, or that another compiler will follow. There it may be the one record of the original text.
 */
export function inlineComment(
  { sources, names, mappings, sourcesContent }: SourceMap,
  isInChain: boolean,
): string {
  const map = {
    version: 3,
    sources,
    names,
    mappings,
    sourcesContent: isInChain ? sourcesContent : undefined,
  };
  return `${MARKER}data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
}
