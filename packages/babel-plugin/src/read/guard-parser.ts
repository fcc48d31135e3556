// Refuses files that are too large or too deeply nested, when another tool (such as babel-jest) runs Babel. This hooks
// into parsing, because by the time that a visitor runs, Babel has already run out of memory or stack.
import type { ParserOptions, types as t, TransformOptions } from '@babel/core';
import type { Target } from '../capabilities';
import type { Babel } from '../compilation';
import { fileTooLarge, isTooLarge, optsOut, withinStack } from '../files/limits';

type Parse = (source: string, options: ParserOptions) => t.File;

export interface ParserGuard {
  manipulateOptions(options: TransformOptions, parserOptions: ParserOptions): void;
  parserOverride(source: string, options: ParserOptions, parse: Parse): t.File | undefined;
}

/** Babel can traverse a tree of this depth without any risk of a stack overflow. */
const SAFE_DEPTH = 300;

/** Options for a trial run that only traverses and prints the tree, to see whether the stack overflows. */
const TRIAL: TransformOptions = {
  configFile: false,
  babelrc: false,
  browserslistConfigFile: false,
  cloneInputAst: false,
  compact: false,
  sourceMaps: true,
  plugins: [() => ({ visitor: { Expression() {} } })],
};

function isDeep({ types }: Babel, tree: t.File): boolean {
  let depth = 0;
  types.traverse(tree, (_, ancestors) => void (depth = Math.max(depth, ancestors.length)));
  return depth >= SAFE_DEPTH;
}

/** Babel throws if two plugins both parse a file, so ours parses only if it is the only one with a `parserOverride`. */
function countParsers({ plugins, presets }: TransformOptions): number {
  const passes = [{ plugins }, ...(presets ?? [])] as { plugins?: Partial<ParserGuard>[] }[];
  return passes.flatMap((pass) => pass.plugins ?? []).filter((each) => each.parserOverride).length;
}

export function guardParser(
  babel: Babel,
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
      const parseAndTry = (): t.File => {
        const tree = parse(source, options);
        // The parser handles `a + b + c + …` in a loop, but Babel's traversal recurses, and would overflow where no
        // plugin can catch the error. The trial parses a tree of its own, because Babel caches paths by node.
        if (isDeep(babel, tree)) babel.transformFromAstSync(parse(source, options), source, TRIAL);
        return tree;
      };
      return withinStack(file, parseAndTry, advice);
    },
  };
}
