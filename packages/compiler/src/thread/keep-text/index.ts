// Runs Babel so that the text which no plugin has changed stays as it was written, on its own line. Programs read that
// text with `String(fn)`, and Bun and Node's `assert` take positions in the running code for positions in the file.
//
// Babel's own `experimental_preserveFormat` does not do for this. It turns CRLF into LF, drops the spaces that follow a
// lookup on its line, and puts on one line all that a hoisted mock has passed.
import type { BabelFile, BabelFileResult, GeneratorOptions, TransformOptions, types as t } from '@babel/core';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { loadBabel } from '../babel';
import { Output } from './output';
import { ParsedTree } from './parsed-tree';
import { findPinnedCalls } from './pinned-calls';
import { type Generate, Printer } from './printer';

type Settings = GeneratorOptions & { inputSourceMap?: SourceMapInput };

const asParsed = new WeakMap<t.File, { parsed: ParsedTree; pins: Set<number> }>();

const printing = {
  name: 'keep-text-for-liveseam',
  visitor: {},
  pre({ ast, opts }: BabelFile) {
    const { types } = loadBabel();
    // Babel fails if two plugins print a file.
    const printers = (opts.plugins as { generatorOverride?: unknown }[]).filter((each) => each.generatorOverride);
    if (opts.code !== false && printers.length === 1)
      asParsed.set(ast, { parsed: new ParsedTree(types, ast.program), pins: findPinnedCalls(types, ast.program) });
  },
  generatorOverride(ast: t.File, settings: Settings, source: string, generate: Generate) {
    const before = asParsed.get(ast);
    if (!before) return undefined;
    const { inputSourceMap, sourceFileName, ...style } = settings;
    const output = new Output(source, ast.comments ?? [], before.pins);
    new Printer(loadBabel().types, before.parsed, output, generate, style).printProgram(ast.program);
    const { code, mappings } = output.finish();
    const own = { version: 3, sources: [sourceFileName], sourcesContent: [source], names: [], mappings };
    const map = remapping([own as SourceMapInput, ...(inputSourceMap ? [inputSourceMap] : [])], () => null);
    // The last field keeps Babel 7 from applying the input's map a second time.
    return { code, map: { ...map }, __mergedMap: true };
  },
};

/** Like Babel's `transformSync`, with a source map. */
export function transformKeepingText(source: string, given: TransformOptions): BabelFileResult | null {
  const babel = loadBabel();
  // Our plugin must be the first to see the tree, also before those of the project's config.
  const options = given.configFile === false ? given : babel.loadPartialConfigSync(given)?.options;
  if (!options) return null;
  return babel.transformSync(source, { ...options, plugins: [printing, ...(options.plugins ?? [])], sourceMaps: true });
}
