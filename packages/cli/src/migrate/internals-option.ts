// Names files in the option `internals` in package.json, for the calls that took the place of rewire's accessors.
import { join } from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import { readText } from '../source/files';
import { nameFrom } from '../source/paths';

export interface Rewrite {
  path: string;
  before: string;
  after: string;
}

/** Undefined if the option has them all. Throws if the file cannot be read. */
export function nameInInternals(folder: string, files: string[]): Rewrite | undefined {
  const path = join(folder, 'package.json');
  const before = readText(path);
  const [mark, json] = before.startsWith('\uFEFF') ? ['\uFEFF', before.slice(1)] : ['', before];
  const { internals = false } =
    (JSON.parse(json) as { liveseam?: { internals?: boolean | string | string[] } }).liveseam ?? {};
  if (internals === true) return undefined;
  const known = internals === false ? [] : [internals].flat();
  const all = [...new Set([...known, ...files.map((each) => nameFrom(folder, each)).sort()])];
  if (all.length === known.length) return undefined;

  const indent = /^[ \t]+(?=")/m.exec(json)?.[0];
  const formattingOptions = indent
    ? { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length }
    : undefined;
  const edits = modify(json, ['liveseam', 'internals'], all, { formattingOptions });
  return { path, before, after: mark + applyEdits(json, edits) };
}
