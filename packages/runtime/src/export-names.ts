// A real module's export names, learnt without running it.
import { host, tryResolve } from './host';

export interface ExportNames {
  names: string[];
  commonJs: boolean;
  /** There are no other names. */
  complete: boolean;
}

export function exportNames(id: string, seen = new Set<string>()): ExportNames | undefined {
  seen.add(id);
  const list = host.exportsOf?.(id);
  if (!list) return undefined;
  const commonJs = list.format === 'commonjs';
  const found = {
    names: commonJs ? ['default', ...list.names] : [...list.names],
    commonJs,
    complete: !commonJs,
  };
  for (const specifier of list.stars) {
    const from = { file: id };
    const star =
      (commonJs ? undefined : tryResolve(specifier, from, 'import')) ??
      tryResolve(specifier, from, 'require');
    if (star !== undefined && seen.has(star)) continue;
    const inner = star === undefined ? undefined : exportNames(star, seen);
    found.names = found.names.concat(inner?.names.filter((name) => name !== 'default') ?? []);
    found.complete &&= inner?.complete ?? false;
  }
  return found;
}
