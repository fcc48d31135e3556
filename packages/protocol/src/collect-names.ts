import type { ExportList, LoadKind } from './outline';

export interface ExportNames {
  names: string[];
  commonJs: boolean;
  /** The module is known to have no other exports. That is never so for CommonJS, whose names are only guessed. */
  complete: boolean;
}

export interface NameReader {
  exportsOf(id: string): ExportList | undefined;
  resolve(specifier: string, importer: string, kind: LoadKind): string | undefined;
}

/** A module's own export names, and those behind its `export *`. */
export function collectNames(
  id: string,
  reader: NameReader,
  seen = new Set<string>(),
): ExportNames | undefined {
  seen.add(id);
  const list = reader.exportsOf(id);
  if (!list) return undefined;
  const commonJs = list.format === 'commonjs';
  const found = {
    names: commonJs ? ['default', ...list.names] : [...list.names],
    commonJs,
    complete: !commonJs,
  };
  for (const specifier of list.stars) {
    const star =
      (commonJs ? undefined : reader.resolve(specifier, id, 'import')) ??
      reader.resolve(specifier, id, 'require');
    if (star !== undefined && seen.has(star)) continue;
    const inner = star === undefined ? undefined : collectNames(star, reader, seen);
    for (const name of inner?.names ?? []) if (name !== 'default') found.names.push(name);
    found.complete &&= inner?.complete ?? false;
  }
  return found;
}
