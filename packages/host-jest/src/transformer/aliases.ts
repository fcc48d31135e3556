// SWC and some Babel plugins turn an alias such as `@/db` into a path, in imports but not in a call of ours. Jest
// then does not know the alias. So the transformer is shown an import of it, in a file beside the real one.
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { type Arguments, type Call, withOptions } from './jest-types';
import { readOutput } from './source-maps';
import type { UsersTransformer } from './users-transformer';

function isKnownToJest(path: string, { file, options: { config } }: Call): boolean {
  if (path.startsWith('.') || config.moduleNameMapper.some(([pattern]) => new RegExp(pattern).test(path)))
    return true;
  try {
    return Boolean(createRequire(file).resolve(path));
  } catch {
    return false;
  }
}

function rewritten(
  path: string,
  { transformer, args }: UsersTransformer,
  { file }: Call,
): string | undefined {
  const probe = join(dirname(file), `liveseam-probe${extname(file)}`);
  const [, , ...rest] = withOptions(args, { instrument: false });
  try {
    const output = transformer.process?.(
      ...([`import ${JSON.stringify(path)};`, probe, ...rest] as unknown as Arguments),
    );
    return [...readOutput(output ?? '').code.matchAll(/(?:require\(|import )["'](.+?)["']/g)].at(-1)?.[1];
  } catch {
    // A transformer that checks types refuses a path that it does not know, and so has no alias for it.
    return undefined;
  }
}

/** Those of the paths that the transformer rewrites, and what it makes of each. */
export function aliasesAmong(paths: string[], users: UsersTransformer, call: Call): [string, string][] {
  return paths
    .filter((path) => !isKnownToJest(path, call))
    .flatMap((path): [string, string][] => {
      const other = rewritten(path, users, call);
      return other === undefined || other === path ? [] : [[path, other]];
    });
}
