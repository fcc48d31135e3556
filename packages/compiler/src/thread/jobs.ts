// All that Babel's thread can be asked. Each job takes and gives plain data, and names the file that it is for.
import type * as Babel from '@babel/core';
import type * as Lexer from 'cjs-module-lexer';
import { listExports } from '@liveseam/babel-plugin/export-list';
import { combineOptions, isTooLarge, reasonToBeOff } from '@liveseam/babel-plugin/files';
import { attempt, encodeOptions, type ExportList, hasCode, type Outline } from '@liveseam/protocol';
import { type ConfigScope, formatOf } from '../project/config-scope';
import { isTypeScript } from '../project/dialects';
import type { MapComment } from '../project/map-comment';
import { envName, projectFolder, toPortable, TYPICAL_FILE } from '../project/project';
import type { CompileRequest } from '../project/request';
import { loadBabel, loadPlugin, pluginWith } from './babel';
import { transformKeepingText } from './keep-text';
import { observe } from './observe/reads';
import { baseOptions, callerFor, runPlugin } from './run-plugin';
import { type ParserPlugin, syntaxPlugin, withDialect } from './syntax';
import { summariseConfig, transform, type Transformed } from './transform';

/** What a host's own job gets to work with. */
export interface BabelTools {
  babel: typeof Babel;
  plugin: Babel.PluginTarget;
  runPlugin: typeof runPlugin;
  /** The step of `runPlugin` that prints. The tests compare it with Babel's own generator. */
  transformKeepingText: typeof transformKeepingText;
}

type InScope = { file: string; scope: ConfigScope };
type Source = { file: string; source: string };

/** The plugin's options for an outline. The caller has already chosen the file, so nothing is excluded. */
const FOR_OUTLINE = { include: [], exclude: [], internals: false };

/** Reads a file in any dialect, without the project's config. Gives undefined for a source that Babel cannot parse. */
const tryParsing = <Result>(
  { file, source }: Source,
  parse: (syntax: ParserPlugin[]) => Result,
): Result | undefined =>
  isTooLarge(source)
    ? undefined
    : attempt(() => observe(file, undefined, () => withDialect(file, source, parse)));

function readExports({ file, source }: Source): ExportList | undefined {
  const format = /\.m[jt]s$/.test(file) ? 'module' : undefined;
  const lexer = format ? undefined : (require('cjs-module-lexer') as typeof Lexer);
  // The lexer throws on ES syntax.
  const found = attempt(() => lexer?.parse(source));
  const lexed: ExportList | undefined = found && {
    format: 'commonjs',
    names: found.exports,
    stars: found.reexports,
  };
  // If Babel has already compiled an ES module with our plugin, the lexer finds all its names, so it can be reported as
  // the module that it was. In SWC's output the lexer finds only `__esModule`.
  if (lexed?.names.includes('__esModule') && source.includes('require("liveseam/runtime")')) {
    const names = lexed.names.filter((name) => name !== '__esModule');
    if (names.length > 0) return { ...lexed, format: 'module', names };
  }
  // The lexer accepts almost any text. Unless the file mentions `exports`, the parser must say whether it is CommonJS.
  if (lexed && !isTypeScript(file) && /\bexports\b/.test(source)) return lexed;
  const parsed = tryParsing({ file, source }, (syntax) => {
    const { parseSync, types } = loadBabel();
    const ast = parseSync(source, { ...baseOptions(file, format), plugins: [[syntaxPlugin, { syntax }]] });
    return listExports(types, ast!.program);
  });
  return parsed?.format === 'commonjs' ? (lexed ?? parsed) : parsed;
}

export const jobs = {
  /**
   * A missing preset is returned, so that it is cached. The hooks may recover from it, and would meet it on every run.
   */
  transform(
    input: CompileRequest & InScope & { comment?: MapComment },
  ): Partial<Transformed> & { presetMissing?: string } {
    try {
      return observe(input.file, input.scope, () => transform(input, input.scope, input.comment));
    } catch (error) {
      if (hasCode(error, 'PRESET_MISSING')) return { presetMissing: (error as Error).message };
      throw error;
    }
  },

  exports: readExports,

  /** With `outlineOnly`, even a file that has a `liveseam-ignore` comment gets an outline. */
  outline: ({ file, source, outlineOnly }: Source & { outlineOnly: boolean }): Outline | undefined =>
    tryParsing({ file, source }, (syntax) => {
      // The parser is given no format, because Jest takes ES syntax in a file that Node calls CommonJS, and the
      // reverse.
      const caller = { ...callerFor(formatOf(file)), outlineOnly };
      const plugins = [pluginWith(FOR_OUTLINE, projectFolder)];
      return runPlugin(source, { filename: file, caller, syntax, plugins, code: false })?.metadata.liveseam;
    }),

  /** Why the config leaves the file out. Empty if it does not. */
  reasonInConfig: ({ file, scope }: InScope): string =>
    observe(file, scope, () => {
      const { ignored, pluginOptions, pluginRoot } = summariseConfig(file, formatOf(file), scope);
      if (ignored) return `Babel's "ignore" or "only" setting leaves it out`;
      const { skipReason } = combineOptions(pluginOptions, pluginRoot, scope.projectOptions);
      return skipReason(file) ?? reasonToBeOff(pluginOptions.enabled, envName, true) ?? '';
    }),

  /** The plugin's `include` and `exclude`, as JSON. Empty if the config must be asked about each file. */
  filterOfPackages: ({ scope }: InScope): string =>
    observe(TYPICAL_FILE, scope, () => {
      const { ignored, pluginOptions, pluginRoot } = summariseConfig(TYPICAL_FILE, undefined, scope);
      const { include, exclude } = pluginOptions;
      return ignored ? '' : encodeOptions({ include, exclude, root: toPortable(pluginRoot) });
    }),

  /** See `compileWith`. */
  ofHost: ({ jobFile, ...request }: Source & { jobFile: string }): unknown =>
    observe(request.file, undefined, () => {
      const job = require(jobFile) as { compile(request: unknown, tools: BabelTools): unknown };
      return job.compile(request, {
        babel: loadBabel(),
        plugin: loadPlugin(),
        runPlugin,
        transformKeepingText,
      });
    }),
};

export type Jobs = typeof jobs;
