// Applies the limits where another tool runs Babel. Parsing is the only step early enough for that.
import type { parseSync, ParserOptions, transformFromAstSync, TransformOptions, types } from '@babel/core';
import type { Target } from '../capabilities';
import { fileTooLarge, isTooLarge, optsOut, withinStack } from '../files/limits';

export interface Tools {
  types: typeof types;
  parseSync: typeof parseSync;
  transformFromAstSync: typeof transformFromAstSync;
}

type Parse = (source: string, options: ParserOptions) => types.File;

export interface ParserGuard {
  manipulateOptions(options: TransformOptions, parserOptions: ParserOptions): void;
  parserOverride(source: string, options: ParserOptions, parse: Parse): types.File | undefined;
}

/** Babel walks a tree of this depth with stack to spare. */
const SAFE_DEPTH = 300;

/** Walks a tree and prints it, and no more. */
const TRIAL: TransformOptions = {
  configFile: false,
  babelrc: false,
  browserslistConfigFile: false,
  cloneInputAst: false,
  compact: false,
  sourceMaps: true,
  plugins: [() => ({ visitor: { Expression() {} } })],
};

function isDeeperThan(levels: number, node: types.Node, keys: Record<string, string[]>): boolean {
  if (levels === 0) return true;
  const isDeep = (child: types.Node | null | undefined): boolean =>
    !!child && isDeeperThan(levels - 1, child, keys);
  for (const key of keys[node.type] ?? []) {
    const value = (node as unknown as Record<string, types.Node | types.Node[]>)[key];
    if (Array.isArray(value) ? value.some(isDeep) : isDeep(value)) return true;
  }
  return false;
}

/** Babel fails if two plugins parse a file. */
function countParsers({ plugins, presets }: TransformOptions): number {
  const passes = [{ plugins }, ...(presets ?? [])] as { plugins?: Partial<ParserGuard>[] }[];
  return passes.flatMap((pass) => pass.plugins ?? []).filter((each) => each.parserOverride).length;
}

export function guardParser(
  tools: Tools,
  targetOf: (options: TransformOptions) => Target,
  compiles: (file: string, options: TransformOptions) => boolean,
): ParserGuard {
  const guarded = new WeakMap<ParserOptions, { file: string; mayParse: boolean; advice: string }>();
  return {
    manipulateOptions(options, parserOptions) {
      const file = options.filename;
      if (file && compiles(file, options))
        guarded.set(parserOptions, {
          file,
          mayParse: countParsers(options) === 1,
          advice: targetOf(options).excludingAdvice,
        });
    },
    parserOverride(source, options, parse) {
      const { file, mayParse, advice } = guarded.get(options) ?? {};
      if (file === undefined) return undefined;
      if (isTooLarge(source) && !optsOut(source)) throw fileTooLarge(file);
      if (!mayParse) return undefined;
      const parseAndTry = (): types.File => {
        const tree = parse(source, options);
        // The parser reads a long chain in a loop, and Babel then overflows where no plugin can catch it.
        // The trial has a tree of its own, since Babel remembers its walks.
        if (isDeeperThan(SAFE_DEPTH, tree, tools.types.VISITOR_KEYS))
          tools.transformFromAstSync(parse(source, options), source, TRIAL);
        return tree;
      };
      return withinStack(file, parseAndTry, advice);
    },
  };
}
