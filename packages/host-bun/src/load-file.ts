// Gives Bun the source of a file, or of one of its copies.
import type { Format } from '@liveseam/protocol';
import type { Source } from './bun';
import { compileFile, compiler } from './compile-file';
import { hasCopies, withIntroduction } from './importers';
import { fileOf } from './paths';

// Taken now, before a test can spy on it.
const { readFileSync } = process.getBuiltinModule('node:fs');

/** Bun would look for the extension after a copy's query. It allows JSX in any JavaScript file. */
const loaderFor = (file: string): string => /(ts|tsx)$/.exec(file)?.[0] ?? 'jsx';

/** What must stay at the top of a file: comments, and directives such as "use strict". */
const PROLOGUE = /^(?:\s|#!.*|\/\/.*|\/\*[^]*?\*\/|(['"])[\w ]*\1;?)*/;

/** Bun puts a copy's query into the `__filename` of CommonJS. */
const withOwnFilename = (code: string, file: string): string =>
  code.replace(PROLOGUE, (prologue) => `${prologue};__filename = ${JSON.stringify(file)};`);

/** For a file that has copies: what this instance needs in order to know itself, and to be known. */
function asInstance(code: string, path: string, format: Format): string {
  if (format === 'module') return withIntroduction(code, path);
  return code.includes('__filename') ? withOwnFilename(code, fileOf(path)) : code;
}

/** Undefined where Bun should read the file itself. */
export function loadFile(path: string): Source | undefined {
  const file = fileOf(path);
  const compiled = compileFile(file);
  const format = hasCopies(path) ? (compiled?.outline ?? compiler.exportsOf(file))?.format : undefined;
  if (!compiled && !format) return undefined;
  const code = compiled?.code ?? readFileSync(file, 'utf8');
  return { contents: format ? asInstance(code, path, format) : code, loader: loaderFor(file) };
}
