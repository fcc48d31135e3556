// Works on what the user's transformer has made, before our plugin gets it: reads its source map, adds Istanbul's
// counters, and finds out which aliases the transformer rewrites.
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import type * as Babel from '@babel/core';
import { findMapComment, mapAt } from '@liveseam/compiler/source-maps';
import { attempt, codedError } from '@liveseam/protocol';
import { requireInside } from '../running-jest';
import { type Arguments, type Call, type Output, withOptions } from './jest-types';
import type { UsersTransformer } from './users-transformer';

export interface Mapped {
  /** Without the comment that held its map. */
  code: string;
  map: object | undefined;
}

/** A transformer may give its map as an object, as JSON, in a comment, or not at all. */
export function readOutput({ code, map }: Output): Mapped {
  const comment = findMapComment(code);
  const given = typeof map === 'string' ? attempt(() => JSON.parse(map) as object) : map;
  return { code: code.slice(0, comment?.start), map: given ?? (comment && mapAt(comment, code)) };
}

/**
 * Adds Istanbul's counters before our plugin runs, so that none of our code is counted. It uses the Babel, the plugin
 * and the settings that Jest itself would use for a transformer that cannot add them.
 */
export function instrument(output: Output, { file, options }: Call): Mapped {
  const requireAsJest = requireInside('@jest/transform');
  if (!requireAsJest)
    throw codedError(
      'UNSUPPORTED',
      `Cannot measure the coverage of ${file}: this Jest has no @jest/transform. Use --coverageProvider=v8.`,
    );
  const { code, map } = readOutput(output);
  const settings = {
    cwd: options.config.rootDir,
    exclude: [],
    extension: false,
    compact: false,
    // A map that came as JSON is passed on as JSON, as Jest does. Istanbul cannot follow it, and so counts the
    // compiler's helpers too. But parsing it would change the totals on which a project's thresholds rest.
    inputSourceMap: output.map || map,
    useInlineSourceMaps: false,
  };
  const result = (requireAsJest('@babel/core') as typeof Babel).transformSync(code, {
    filename: file,
    configFile: false,
    babelrc: false,
    caller: { name: '@jest/transform', supportsStaticESM: options.supportsStaticESM },
    plugins: [[requireAsJest.resolve('babel-plugin-istanbul'), settings]],
    auxiliaryCommentBefore: ' istanbul ignore next ',
    sourceMaps: true,
    // Babel changes the map that it is given, and Istanbul writes the original into its counters.
    inputSourceMap: (structuredClone(map) ?? false) as never,
  })!;
  return { code: result.code!, map: result.map ?? undefined };
}

const isKnownToJest = (path: string, { file, options: { config } }: Call): boolean =>
  path.startsWith('.') ||
  config.moduleNameMapper.some(([pattern]) => new RegExp(pattern).test(path)) ||
  attempt(() => createRequire(file).resolve(path)) !== undefined;

/**
 * SWC and some Babel plugins turn an alias such as `@/db` into a relative path in imports, but not in `mock('@/db')`,
 * and Jest does not know the alias. So the transformer is shown an import of each unknown path, in an imaginary file
 * beside the real one. This gives the paths that it rewrites, each with the result.
 */
export function aliasesAmong(
  paths: string[],
  { transformer, args }: UsersTransformer,
  call: Call,
): [string, string][] {
  const probe = join(dirname(call.file), `liveseam-probe${extname(call.file)}`);
  const [, , ...rest] = withOptions(args, { instrument: false });
  return paths.flatMap((path): [string, string][] => {
    if (isKnownToJest(path, call)) return [];
    const probeArgs = [`import ${JSON.stringify(path)};`, probe, ...rest] as unknown as Arguments;
    // A transformer that checks types throws for a path that it does not know, and then has no alias for it.
    const output = attempt(() => transformer.process?.(...probeArgs));
    const code = typeof output === 'string' ? output : (output?.code ?? '');
    const other = [...code.matchAll(/(?:require\(|import )["'](.+?)["']/g)].at(-1)?.[1];
    return other === undefined || other === path ? [] : [[path, other]];
  });
}
