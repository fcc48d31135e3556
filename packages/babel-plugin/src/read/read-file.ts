// Reads all that the rewrites need to know of a file, before any of them changes it.
import type { types as t } from '@babel/core';
import type { Format } from '@liveseam/protocol';
import type { Target } from '../capabilities';
import type { Compilation } from '../compilation';
import { hasModuleSyntax } from '../nodes';
import {
  findReferences,
  readsToLookUp,
  type Reference,
  type References,
  runsAtLoad,
} from './find-references';
import { type CommonJsTables, readCommonJs } from './read-commonjs';
import { usesOfExports } from './read-commonjs-exports';
import { hasExports, type ModuleTables, readModule } from './read-module';

export interface FileTables extends ModuleTables {
  /** The format in which the output will run. Undefined for a script, which is left as it is. */
  format: Format | undefined;
  references: References;
  /** The file has an `export` statement, or uses `exports` or `module.exports`. */
  exportsAnything: boolean;
  /** Set if the format is CommonJS. */
  commonJs?: CommonJsTables;
  /** The statements that Babel's CommonJS transform put at the top, once it has run. */
  addedByTransform: t.Statement[];
  /** Set under the option `internals`: each top-level name that is exported, with the name of its export. */
  exportedNames?: Map<string, string>;
}

function exportsAsCommonJs(references: References, { format, mayRunAsScript }: Target): boolean {
  if (format === 'module' || usesOfExports(references).length === 0) return false;
  // A UMD file tests `typeof module`. It may run as a script, where there is no `require` to load the runtime with.
  const isTested = (name: string): boolean =>
    !!references.reads.get(name)?.some(({ parent }) => parent.type === 'UnaryExpression');
  return !mayRunAsScript || !(isTested('module') || isTested('exports'));
}

function formatOf(compilation: Compilation, references: References): Format | undefined {
  const { program, target, jestActuals, hoisting, topLevelNames = [] } = compilation;
  if (hasModuleSyntax(program.node) || references.needsModule || jestActuals) return 'module';
  // A test may want the internals of a file that neither imports nor exports anything.
  const hasInternals = topLevelNames.length > 0 && target.format !== 'module' && !target.mayRunAsScript;
  const isCommonJs = references.requires.length > 0 || exportsAsCommonJs(references, target) || hasInternals;
  if (!isCommonJs && !hoisting && references.imports.length === 0) return undefined;
  const format = target.format ?? (isCommonJs ? 'commonjs' : undefined);
  // Our header needs the host's `require` and `module`, which a top-level `function require() {}` would shadow.
  const shadowsHost = ['require', 'module'].some(
    (name) => program.scope.getBinding(name)?.kind === 'hoisted',
  );
  return format === 'commonjs' && shadowsHost ? undefined : format;
}

/** Fills in the fields of each `Source` that depend on how the file uses its names. */
function noteUseOfSources(compilation: Compilation, tables: FileTables): void {
  const { references } = tables;
  const readsOf = (local: string): Reference[] => readsToLookUp(references, local, compilation.program.scope);
  for (const source of tables.sources.values()) {
    const locals = [...source.locals.keys()];
    const values = locals.filter((local) => readsOf(local).length > 0);
    source.onlyTypes = values.length === 0 && locals.some((local) => references.types.has(local));
    source.isReadAtLoad = values.flatMap(readsOf).some(runsAtLoad);
    // In TypeScript, a name that is never read may be a type, which the module does not export at run time.
    source.checked = references.isTypeScript ? values : locals;
    // A later TypeScript compiler may keep an import of types after all, for decorator metadata.
    if (source.onlyTypes && references.hasDecorators)
      compilation.dependencies.push({ specifier: source.specifier, kind: 'import', eager: false });
  }
  for (const { source } of tables.reexports.values())
    if (source) Object.assign(source, { linked: true, onlyTypes: false });
  for (const source of tables.stars) source.linked = true;
}

/** `converting` means that Babel's CommonJS transform is about to run on the file. */
export function readFile(compilation: Compilation, converting: boolean): FileTables {
  const module = readModule(compilation);
  const mayBeCommonJs = /require|createRequire|\bexports\b/.test(compilation.file.code || 'require');
  const wantsAll = mayBeCommonJs || compilation.topLevelNames !== undefined;
  const references = findReferences(compilation, (name) => wantsAll || module.bindings.has(name));
  const format = converting ? 'commonjs' : formatOf(compilation, references);
  const exportsAnything = hasExports(module) || usesOfExports(references).length > 0;
  const tables: FileTables = { ...module, format, references, exportsAnything, addedByTransform: [] };
  if (format === 'commonjs') tables.commonJs = readCommonJs(compilation, references);
  if (format) noteUseOfSources(compilation, tables);
  return tables;
}
