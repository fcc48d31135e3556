// Tells the packages that our compiler uses from the user's.
import type NodeModule from 'node:module';

/** These load at any time, also while we decide whether to compile a file. They get no mocks and stay as they are. */
export function isLoadedByCompiler(module: NodeModule): boolean {
  for (let each: NodeModule | null | undefined = module; each; each = each.parent)
    if (each.filename?.endsWith('liveseam-compiler.js')) return true;
  return false;
}
