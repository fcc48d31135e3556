// Paths resolve as Bun resolves them: through tsconfig's paths, and the user's other plugins.
import { resolveRequire } from '@liveseam/commonjs';
import { builtinId, pathOf, searchingDisk } from '@liveseam/node-system';
import { folderOf } from '@liveseam/protocol';
import { moduleIdOf } from '@liveseam/routing';
import type { Resolver } from '@liveseam/runtime';
import { bun, urlOfPath } from './bun';

let isAsking = false;

/** Whether we are inside `Bun.resolveSync`. That calls every plugin, and ours must not route or recurse. */
export const isOurQuestion = (): boolean => isAsking;

/** The URL of the real module. */
export function resolveImport(specifier: string, importer: string): string {
  isAsking = true;
  try {
    return builtinId(specifier) ?? urlOfPath(bun.resolveSync(specifier, pathOf(`${folderOf(importer)}/`)));
  } finally {
    isAsking = false;
  }
}

export const resolver: Resolver = {
  ...searchingDisk,
  resolve: (specifier, from, kind) =>
    moduleIdOf(
      kind === 'require' ? urlOfPath(resolveRequire(specifier, from)) : resolveImport(specifier, from.file),
    ),
};
