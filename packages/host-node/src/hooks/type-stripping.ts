// Node strips types itself, but refuses the TypeScript that has a meaning at run time.
import type { Compiled, CompileRequest } from '@liveseam/compiler';
import { hasCode } from '@liveseam/protocol';
import { compileFile } from './compile-file';

/** Enums, namespaces, parameter properties and `import x = require()`. Also matches what only looks like them. */
const MAY_NOT_BE_ERASABLE =
  /(?<!declare (const )?)\b(enum|namespace)\s+[\w$.]+\s*\{|\bconstructor\s*\([^{]*\b(public|private|protected|readonly)\s|\bimport\s+[\w$]+\s*=|\bexport\s*=/;

function nodeCanRun(source: string): boolean {
  try {
    process.getBuiltinModule('node:module').stripTypeScriptTypes(source);
    return true;
  } catch {
    return false;
  }
}

/** Leaves the types to Node, unless the file needs Babel's preset. */
export function compileForStripping(request: Omit<CompileRequest, 'claimed'>): Compiled | undefined {
  if (process.features.typescript === 'strip' && MAY_NOT_BE_ERASABLE.test(request.source)) {
    try {
      return compileFile({ ...request, claimed: false });
    } catch (error) {
      if (!hasCode(error, 'PRESET_MISSING') || !nodeCanRun(request.source)) throw error;
    }
  }
  return compileFile({ ...request, claimed: true });
}
