// Reads a file's exports and its outline without the project's config.
import type * as Lexer from 'cjs-module-lexer';
import { isTooLarge } from '@liveseam/babel-plugin/files';
import type { ExportList, Outline } from '@liveseam/protocol';
import { isTypeScript } from '../project/dialects';
import { formatOf } from '../project/node-format';
import { projectFolder } from '../project/project';
import { loadBabel, pluginWith } from './babel';
import { baseOptions, callerFor } from './babel-options';
import { listExports } from './export-list';
import { observe } from './observe';
import { type ParserPlugin, syntaxPlugin, withDialect } from './syntax';
import { outlineIn } from './transform';

/** The caller has chosen the file, and wants no output. */
const FOR_OUTLINE = { include: [], exclude: [], internals: false };

const isAlwaysModule = (file: string): boolean => /\.m[jt]s$/.test(file);

/** Undefined for a source that Babel cannot read. */
function tryParsing<Result>(
  file: string,
  source: string,
  parse: (syntax: ParserPlugin[]) => Result,
): Result | undefined {
  if (isTooLarge(source)) return undefined;
  try {
    return observe(file, undefined, () => withDialect(file, source, parse));
  } catch {
    return undefined;
  }
}

/** Undefined for ES syntax, on which the lexer throws. */
function lexExports(source: string): ExportList | undefined {
  const lexer = require('cjs-module-lexer') as typeof Lexer;
  try {
    const { exports, reexports } = lexer.parse(source);
    return { format: 'commonjs', names: exports, stars: reexports };
  } catch {
    return undefined;
  }
}

function parseExports(file: string, source: string): ExportList | undefined {
  const options = baseOptions(file, isAlwaysModule(file) ? 'module' : undefined);
  return tryParsing(file, source, (syntax) => {
    const ast = loadBabel().parseSync(source, { ...options, plugins: [[syntaxPlugin, { syntax }]] });
    return ast ? listExports(ast.program) : undefined;
  });
}

export function readExports(file: string, source: string): ExportList | undefined {
  const lexed = isAlwaysModule(file) ? undefined : lexExports(source);
  // An ES module that Babel compiled ahead, with our plugin: the lexer finds all of its names. In SWC's output it finds none.
  if (
    lexed?.names.includes('__esModule') &&
    lexed.names.length > 1 &&
    source.includes('require("liveseam/runtime")')
  )
    return { ...lexed, format: 'module', names: lexed.names.filter((name) => name !== '__esModule') };
  // The lexer checks little, so where it finds nothing the parser must say whether this is CommonJS at all.
  if (lexed && !isTypeScript(file) && /\bexports\b/.test(source)) return lexed;
  const parsed = parseExports(file, source);
  return parsed?.format === 'commonjs' ? (lexed ?? parsed) : parsed;
}

/** `outlineOnly`: also for a file that opts out. */
export function readOutline(file: string, source: string, outlineOnly: boolean): Outline | undefined {
  // Jest takes ES syntax in a file that Node calls CommonJS, and the reverse.
  const options = { ...baseOptions(file, undefined), caller: callerFor(formatOf(file), { outlineOnly }) };
  return tryParsing(file, source, (syntax) => {
    const plugins = [[syntaxPlugin, { syntax }], pluginWith(FOR_OUTLINE, projectFolder)];
    // In production the plugin would do nothing.
    const settings = { ...options, envName: 'test', plugins, code: false, inputSourceMap: false as never };
    return outlineIn(loadBabel().transformSync(source, settings));
  });
}
