import type { Compilation } from '../compilation';
import { identifier } from '../nodes';
import { CALL, originOf } from '../read/origins';

/** A tool that compiles JSX later has a config that we cannot see. */
const USUAL = ['React', 'h', 'jsx', 'createElement', 'Fragment'];

/** The names that JSX may call once it is compiled. */
export function jsxFactories({ file, program }: Compilation): string[] {
  const inComments = (file.ast.comments ?? []).flatMap(({ value }) =>
    [...value.matchAll(/@jsx(?:Frag)?\s+(\S+)/g)].map((match) => match[1]),
  );
  const inConfig = (file.opts.plugins as { options?: Record<string, unknown> }[]).flatMap(({ options }) => [
    options?.pragma,
    options?.pragmaFrag,
  ]);
  const pragmas = [...inComments, ...inConfig].filter((each) => typeof each === 'string');
  // A factory comes from a library, so a value of the file's own that has such a name is not one.
  const usual = USUAL.filter(
    (name) => originOf(identifier(name), program.scope)?.steps.includes(CALL) === false,
  );
  return [...usual, ...pragmas.map((pragma) => pragma.split('.')[0]!)];
}
