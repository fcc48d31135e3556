import type * as Lexer from 'cjs-module-lexer';
import type { ExportList } from '@liveseam/protocol';
import { isTooLarge } from '../../../babel-plugin/src/files';
import { loadBabel } from './babel';
import { baseOptions } from './babel-options';
import { readEntry, slotFor, writeEntry, writeFact } from './cache/entries';
import { listExports } from './export-list';
import { memoisedByFile } from './file-memo';
import { observe } from './observe';
import { whileCompiling } from './observe/state';
import { isSourceFile, isTypeScript, syntaxPlugin, withDialect } from './syntax';

const isAlwaysModule = (file: string): boolean => /\.m[jt]s$/.test(file);

/** Undefined for ES syntax, on which the lexer throws. */
function lex(source: string): ExportList | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a warm run does without it
  const lexer = whileCompiling(() => require('cjs-module-lexer') as typeof Lexer);
  try {
    const { exports, reexports } = lexer.parse(source);
    return { format: 'commonjs', names: exports, stars: reexports };
  } catch {
    return undefined;
  }
}

function parse(file: string, source: string): ExportList | undefined {
  if (isTooLarge(source)) return undefined;
  const options = baseOptions(file, isAlwaysModule(file) ? 'module' : undefined);
  try {
    const ast = observe(file, undefined, () =>
      withDialect(file, source, (syntax) =>
        loadBabel().parseSync(source, { ...options, plugins: [[syntaxPlugin, { syntax }]] }),
      ),
    );
    return ast ? listExports(ast.program) : undefined;
  } catch {
    return undefined;
  }
}

function readExports(file: string, source: string): ExportList | undefined {
  const lexed = isAlwaysModule(file) ? undefined : lex(source);
  // An ES module that Babel compiled ahead, with our plugin: the lexer finds all of its names.
  if (lexed?.names.includes('__esModule') && source.includes('require("liveseam/runtime")'))
    return { ...lexed, format: 'module', names: lexed.names.filter((name) => name !== '__esModule') };
  // The lexer checks little, so where it finds nothing the parser must say whether this is CommonJS at all.
  if (lexed && !isTypeScript(file) && /\bexports\b/.test(source)) return lexed;
  const parsed = parse(file, source);
  return parsed?.format === 'commonjs' ? (lexed ?? parsed) : parsed;
}

const cachedExports = memoisedByFile((file, source): ExportList | undefined => {
  const slot = slotFor(file, 'exports', source);
  const cached = readEntry<ExportList | undefined>(slot);
  if (cached) return cached.data;
  const list = readExports(file, source);
  // A later Babel may parse what this one cannot.
  if (list) writeFact(slot, list);
  else writeEntry(slot, { data: undefined, code: '' });
  return list;
});

export function exportsOf(file: string): ExportList | undefined {
  if (file.endsWith('.json')) return { format: 'commonjs', names: [], stars: [] };
  return isSourceFile(file) ? cachedExports(file) : undefined;
}
