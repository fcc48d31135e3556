// Runs Babel so that the text which no plugin has changed stays as it was written, on its own line. Programs read that
// text with `String(fn)`, and Bun and Node's `assert` take positions in the running code for positions in the file.
//
// Babel's own `experimental_preserveFormat` is not enough. It turns CRLF into LF, drops the spaces that follow a lookup
// on its line, and puts on one line all the statements above which a mock has been hoisted.
import type { BabelFile, BabelFileResult, GeneratorOptions, TransformOptions, types as t } from '@babel/core';
import { encode } from '@jridgewell/sourcemap-codec';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { loadBabel } from '../babel';
import { Output } from './output';
import { ParsedTree } from './parsed-tree';
import { findPinnedCalls } from './pinned-calls';
import { type Generate, Printer } from './printer';

type Settings = GeneratorOptions & { inputSourceMap?: SourceMapInput; setsUnmappedApart?: boolean };

const asParsed = new WeakMap<t.File, { parsed: ParsedTree; pins: Set<number> }>();

/** Joins our map with that of the compiler before us, so that it leads to the text that the user wrote. */
function chained(own: SourceMapInput, earlier: SourceMapInput): object {
  const { sourcesContent, ...map } = remapping([own, earlier], () => null);
  // c8 takes a source whose text is null for an empty file, all of which is covered.
  return sourcesContent?.includes(null) ? map : { ...map, sourcesContent };
}

/**
 * A Babel plugin that records the tree before any other plugin changes it, and prints in place of Babel's generator.
 */
const printing = {
  name: 'keep-text-for-liveseam',
  visitor: {},
  pre({ ast, opts }: BabelFile) {
    if (opts.code === false) return;
    const { types } = loadBabel();
    const pins = findPinnedCalls(types, ast.program);
    asParsed.set(ast, { parsed: new ParsedTree(types, ast.program, pins), pins });
  },
  generatorOverride(ast: t.File, settings: Settings, source: string, generate: Generate) {
    const { parsed, pins } = asParsed.get(ast)!;
    const { inputSourceMap, sourceFileName, setsUnmappedApart = false, ...style } = settings;
    const output = new Output(source, ast.comments ?? [], pins, setsUnmappedApart);
    new Printer(loadBabel().types, parsed, output, generate, style).printProgram(ast.program);
    const { code, mappings } = output.finish(!inputSourceMap, parsed.stringEnds);
    const own = { version: 3, sources: [sourceFileName], sourcesContent: [source], names: [], mappings };
    const map = inputSourceMap
      ? chained(own as SourceMapInput, inputSourceMap)
      : { ...own, mappings: encode(mappings) };
    // The last field keeps Babel 7 from applying the input's map a second time.
    return { code, map, __mergedMap: true };
  },
};

/**
 * Like Babel's `transformSync`, with a source map. With `setsUnmappedApart` in `generatorOpts`, code that maps to
 * nothing, such as the plugin's header, gets lines of its own. That is for a host which reads all lines from the map.
 */
export function transformKeepingText(source: string, given: TransformOptions): BabelFileResult | null {
  const babel = loadBabel();
  // `printing` must see the tree first. Babel runs a config's plugins before the given ones, so the config is loaded
  // here, and `printing` is put before them all.
  const options = given.configFile === false ? given : babel.loadPartialConfigSync(given)?.options;
  if (!options) return null;
  return babel.transformSync(source, {
    ...options,
    plugins: [printing, ...(options.plugins ?? [])],
    sourceMaps: true,
  });
}
