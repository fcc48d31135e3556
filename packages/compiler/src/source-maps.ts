// `@liveseam/compiler/source-maps`: reads the map that a source carries, and writes the one that the output carries.
// Babel's thread and Jest's transformer use it. It stays out of the bundles that every test process loads.
import { attempt } from '@liveseam/protocol';
import type { MapComment } from './project/map-comment';

export { findMapComment } from './project/map-comment';

export interface SourceMap {
  version: number;
  sources: string[];
  names: string[];
  mappings: string;
  sourceRoot?: string;
  sourcesContent?: (string | null)[];
}

/** The package has no types of its own. */
const convert = require('convert-source-map') as {
  fromComment(comment: string): { sourcemap: SourceMap };
  fromObject(map: object): { toComment(): string };
};

export const inlineComment = (map: object): string => convert.fromObject(map).toComment();

/** The map that `findMapComment` has found in this source. Undefined for a broken map, which Node would ignore too. */
export const mapAt = ({ start, linkedText }: MapComment, source: string): SourceMap | undefined =>
  attempt(() =>
    linkedText ? (JSON.parse(linkedText) as SourceMap) : convert.fromComment(source.slice(start)).sourcemap,
  );

/** Like `mapAt`, with `sources` made relative to the source file, and no longer to the map's file and `sourceRoot`. */
export function rebasedMapAt(comment: MapComment, source: string): SourceMap | undefined {
  const { sources, names = [], mappings, sourceRoot, sourcesContent } = mapAt(comment, source) ?? {};
  if (typeof mappings !== 'string' || !Array.isArray(sources)) return undefined;
  const base = comment.linkedText ? comment.url.slice(0, comment.url.lastIndexOf('/') + 1) : '';
  const prefix = typeof sourceRoot === 'string' ? sourceRoot.replace(/[^/]$/, '$&/') : '';
  const rebase = (url: string): string => (/^(\/|[a-z][\w+.-]*:)/i.test(url) ? url : base + url);
  return { version: 3, sources: sources.map((url) => rebase(prefix + url)), names, mappings, sourcesContent };
}
