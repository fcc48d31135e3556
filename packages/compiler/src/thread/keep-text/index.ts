// Runs Babel so that the text which no plugin has changed stays as it was written, on its own line. Programs read that
// text with `String(fn)`, and Bun and Node's `assert` take positions in the running code for positions in the file.
//
// Babel's own `experimental_preserveFormat` does not do for this. It turns CRLF into LF, drops the spaces that follow a
// lookup on its line, and puts on one line all that a hoisted mock has passed.
import type { BabelFileResult, GeneratorOptions, PluginObj, TransformOptions, types as t } from '@babel/core';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { loadBabel } from '../babel';
import { Output } from './output';
import { ParsedTree } from './parsed-tree';
import { findPinnedCalls } from './pinned-calls';
import { type Generate, Printer } from './printer';

type WithGenerator = { generatorOverride?: unknown };
type Settings = GeneratorOptions & { inputSourceMap?: SourceMapInput };

/** Like Babel's `transformSync`, with a source map. `pinsCalls`: see pinned-calls.ts. */
export function transformKeepingText(
  source: string,
  options: TransformOptions,
  pinsCalls = false,
): BabelFileResult | null {
  const babel = loadBabel();
  if (options.code === false) return babel.transformSync(source, options);
  // Parsing is a step of its own, since a plugin of the project's config would see the tree before one of ours.
  const ast = babel.parseSync(source, options);
  if (!ast) return null;
  const parsed = new ParsedTree(babel.types, ast.program);
  const pins = pinsCalls ? findPinnedCalls(babel.types, ast.program) : new Set<number>();
  let isOnlyGenerator = true;

  const printing = {
    name: 'keep-text-for-liveseam',
    visitor: {},
    // Babel fails if two plugins print a file.
    manipulateOptions({ plugins }: { plugins: WithGenerator[] }) {
      isOnlyGenerator = plugins.filter((each) => each.generatorOverride).length === 1;
    },
    generatorOverride({ program }: t.File, settings: Settings, _source: string, generate: Generate) {
      if (!isOnlyGenerator) return undefined;
      const { inputSourceMap, sourceFileName, ...style } = settings;
      const output = new Output(source, ast.comments ?? [], pins);
      new Printer(babel.types, parsed, output, generate, style).printProgram(program);
      const { code, mappings } = output.finish();
      const own = { version: 3, sources: [sourceFileName], sourcesContent: [source], names: [], mappings };
      const map = remapping([own as SourceMapInput, ...(inputSourceMap ? [inputSourceMap] : [])], () => null);
      // The last field keeps Babel 7 from applying the input's map a second time.
      return { code, map: { ...map }, __mergedMap: true };
    },
  };

  const plugins = [...(options.plugins ?? []), printing as PluginObj];
  return babel.transformFromAstSync(ast, source, { ...options, plugins, cloneInputAst: false, sourceMaps: true });
}
