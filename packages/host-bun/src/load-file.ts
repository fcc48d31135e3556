// Gives Bun the compiled source of a file, or of one of its copies. TypeScript and JSX are left for Bun to compile.
import type { Compiled } from '@liveseam/compiler';
import { createFileInspector, explainSkip, loadCompiler, pathOf } from '@liveseam/node-system';
import { type Format, hasCode, isFileId, isInPackage, type Outline } from '@liveseam/protocol';
import { contextInUrl } from '@liveseam/routing/hooks';
import type { Inspector } from '@liveseam/runtime';
import { fileOf, type Source } from './bun';
import { hasCopies, withIntroduction } from './importers';
import { noteCopyLoaded } from './runner/own-module-mocks';

// Taken now, before a test can spy on them.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');

export const compiler = loadCompiler();

/** Bun decides a file's format by its syntax. The package's `type` counts only if the syntax could be either. */
function compileSource(file: string, source: string, defersImports?: true): Compiled {
  const mayBeCommonJs = !/\.m[jt]s$/.test(file) && /\b(require|module|exports)\b/.test(source);
  const format = compiler.formatOf(file) === 'module' && !mayBeCommonJs ? 'module' : undefined;
  return compiler.compile({ file, source, format, claimed: true, hostCompiles: true, defersImports });
}

const compiledAt = compiler.memoisedByFile((file, source) => compileSource(file, source));
const deferredAt = compiler.memoisedByFile((file, source) => compileSource(file, source, true));
const filesThatDefer = new Set<string>();

/** For a test file that imports a helper with mocks: its imports will load one by one. */
export const deferImportsOf = (file: string): void => void filesThatDefer.add(file);

/** Undefined for a file that is left as it is. */
function compileFile(file: string): Compiled | undefined {
  if (explainSkip(file, compiler.skipReason(file))) return undefined;
  const compiled = filesThatDefer.has(file) ? deferredAt(file) : compiledAt(file);
  if (!compiled?.outline) explainSkip(file, 'it has a liveseam-ignore comment');
  return compiled?.outline && compiled;
}

function outlineAsCompiled(file: string): Outline | undefined {
  try {
    return compiler.skipReason(file) === undefined ? compiledAt(file)?.outline : undefined;
  } catch (error) {
    if (hasCode(error, 'COMPILER_STOPPED')) throw error;
    // A syntax error in the file is reported later, if the file ever loads.
    return undefined;
  }
}

const files = createFileInspector();

export const inspector: Inspector = {
  ...files,
  outlineOf: (id, force) =>
    (isFileId(id) ? outlineAsCompiled(pathOf(id)) : undefined) ??
    (force ? files.outlineOf(id, true) : undefined),
};

/** Bun gives the text of a file that is loaded with this query, or its path under `with { type: 'file' }`. */
export const AS_TEXT = '?raw';

/**
 * Bun cannot tell the loader from a path that ends in a copy's query, so we name it. Bun allows JSX in any .js file.
 */
const loaderFor = (file: string): string => /(ts|tsx)$/.exec(file)?.[0] ?? 'jsx';

/** What must stay at the top of a file: comments, and directives such as "use strict". */
const PROLOGUE = /^(?:\s|#!.*|\/\/.*|\/\*[^]*?\*\/|(['"])[\w ]*\1;?)*/;

/** Bun leaves a copy's query in the `__filename` of a CommonJS file. This sets it to the plain path. */
const withOwnFilename = (code: string, file: string): string =>
  code.replace(PROLOGUE, (prologue) => `${prologue};__filename = ${JSON.stringify(file)};`);

/** For a file that has copies: adds the code that this one instance needs, which differs by the file's format. */
function asInstance(code: string, path: string, format: Format): string {
  if (format === 'module') return withIntroduction(code, path);
  return code.includes('__filename') ? withOwnFilename(code, fileOf(path)) : code;
}

/**
 * `bun test --watch` watches only the files that Bun has read itself, and does not tell a plugin that it is on. So Bun
 * is always made to read the file too, as text.
 */
export function watchFile(file: string): void {
  if (isInPackage(file) || !existsSync(file)) return;
  require(file + AS_TEXT);
  delete require.cache[file + AS_TEXT];
}

/** Undefined where Bun should read the file itself. */
export function loadFile(path: string): Source | undefined {
  if (path.endsWith(AS_TEXT)) return undefined;
  const file = fileOf(path);
  // This comes before compiling, which may throw, so that the run starts again once a syntax error has been mended.
  watchFile(file);
  if (contextInUrl(path) !== undefined) noteCopyLoaded(path);
  const compiled = compileFile(file);
  const format = hasCopies(path) ? (compiled?.outline ?? compiler.exportsOf(file))?.format : undefined;
  if (!compiled && !format) return undefined;
  const code = compiled?.code ?? readFileSync(file, 'utf8');
  return { contents: format ? asInstance(code, path, format) : code, loader: loaderFor(file) };
}
