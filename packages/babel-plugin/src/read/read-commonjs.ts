// All that is read from a file that runs as CommonJS, before any of it is rewritten.
import type { Compilation } from '../compilation';
import type { References } from './find-references';
import type { Variable } from './origins';
import { findReexports, type Pairing, pairExports, type Reexport } from './pair-exports';
import { type CommonJsExports, type Definition, readCommonJsExports } from './read-commonjs-exports';
import { type ConvertedImport, isConverted, readConvertedImports } from './read-converted-imports';

export interface CommonJsTables {
  /** It was an ES module. */
  isConverted: boolean;
  imports: ConvertedImport[];
  exports: CommonJsExports;
  reexports: Map<Definition, Reexport>;
  pairings: Map<Variable, Pairing>;
}

/** Without a helper around it, a module that is used as an object is one that the user required. */
const standsForImport = ({ interop, names, wholes }: ConvertedImport): boolean =>
  interop !== 'none' || (wholes.length === 0 && !names.some(({ isMethod }) => isMethod));

export function readCommonJs(compilation: Compilation, references: References): CommonJsTables {
  const converted = isConverted(compilation);
  const imports = converted ? readConvertedImports(compilation, references).filter(standsForImport) : [];
  const exports = readCommonJsExports(references);
  const reexports = findReexports(exports, imports, compilation.program.node.body);
  const own = { ...exports, definitions: exports.definitions.filter((each) => !reexports.has(each)) };
  return {
    isConverted: converted,
    imports,
    exports,
    reexports,
    pairings: pairExports(own, references, converted, compilation.program.scope),
  };
}
