// The hooks' way to the compiler. That is a bundle of its own, so that the runtime shares its cache and its thread.
import type { Compiled, CompileRequest } from '@liveseam/compiler';
import { type Compiler, explainSkip } from '@liveseam/node-system';
import { attempt, type Format, hasCode } from '@liveseam/protocol';
import type { Steps } from './steps';

// Taken now, before a test can spy on them.
const { readFileSync } = process.getBuiltinModule('node:fs');
const { stripTypeScriptTypes } = process.getBuiltinModule('node:module');

export const compiler = require('@liveseam/compiler') as Compiler;

export const ownUrl = (name: string): string => new URL(name, import.meta.url).href;
export const readSource = (file: string): string => readFileSync(file, 'utf8');
export const isSkipped = (file: string): boolean => explainSkip(file, compiler.skipReason(file));

/** Node has more names for formats than we do, such as "module-typescript" and "json". */
export const formatIn = (nodeFormat: string | null | undefined): Format | undefined =>
  /^(module|commonjs)/.exec(nodeFormat ?? '')?.[0] as Format | undefined;

/** Each file's last output. The engine keeps the text of every copy of a module, so all copies get the same string. */
const outputs = new Map<string, string>();

/** Gives undefined for a file that the options leave out. */
export function compileFile(request: CompileRequest): Compiled | undefined {
  if (isSkipped(request.file)) return undefined;
  const compiled = compiler.compile(process.versions.deno ? { ...request, hostCompiles: true } : request);
  if (!compiled.outline && request.source.includes('liveseam-ignore'))
    explainSkip(request.file, 'it has a liveseam-ignore comment');
  if (outputs.get(request.file) !== compiled.code) outputs.set(request.file, compiled.code);
  return { ...compiled, code: outputs.get(request.file)! };
}

/** Enums, namespaces, parameter properties and `import x = require()`. It also matches what only looks like them. */
const MAY_NOT_BE_ERASABLE =
  /(?<!declare (const )?)\b(enum|namespace)\s+[\w$.]+\s*\{|\bconstructor\s*\([^{]*\b(public|private|protected|readonly)\s|\bimport\s+[\w$]+\s*=|\bexport\s*=/;

/**
 * For a file whose types Node would strip. Node refuses TypeScript that has a meaning at run time, such as an enum, so
 * Babel's preset compiles a file that may have any. In other files, the types are left to Node.
 */
export function compileForStripping(request: Omit<CompileRequest, 'claimed'>): Compiled | undefined {
  if (process.features.typescript === 'strip' && MAY_NOT_BE_ERASABLE.test(request.source)) {
    try {
      return compileFile({ ...request, claimed: false });
    } catch (error) {
      // The pattern may have matched by mistake. If Node can strip the file, the preset is not needed.
      if (!hasCode(error, 'PRESET_MISSING') || !attempt(() => stripTypeScriptTypes(request.source)))
        throw error;
    }
  }
  return compileFile({ ...request, claimed: true });
}

/** Resolves a path as it is written, or else as TypeScript would: `./a.js` may mean `./a.ts`. */
export function* resolveAnySpelling<Result>(
  specifier: string,
  importer: string | null | undefined,
  resolve: (spelling: string) => unknown,
): Steps<Result> {
  try {
    return (yield resolve(specifier)) as Result;
  } catch (error) {
    for (const spelling of compiler.otherSpellings(specifier, importer ?? '')) {
      try {
        return (yield resolve(spelling)) as Result;
      } catch {
        // The error to show is the one for the user's own spelling.
      }
    }
    throw error;
  }
}
