// The passes, in order. Hoisting comes first, while the statements are as the user wrote them. Lookups come last,
// when other plugins have finished adding, replacing and dropping imports.
import type { Compilation } from './compilation';
import { adoptJest } from './hoist/adopt-jest';
import { whileAsWritten } from './hoist/as-written';
import {
  assignSteps,
  deferDependentVariables,
  deferImports,
  placeEffectsAtRunTime,
} from './hoist/defer-imports';
import { hoistMocks } from './hoist/hoist-mocks';
import { leaveOutline } from './leave-outline';
import { openTsxWrapper } from './read/compiled-shapes';
import { type FileTables, readFile } from './read/read-file';
import { readInternals, readTopLevelNames } from './read/read-internals';
import { readTestCode } from './read/read-test-code';
import { markOptionalReal, noteMocksInPlace, recogniseApi } from './read/recognise-api';
import { emitHeader } from './rewrite/emit-header';
import { linkApiPaths, linkConvertedRequires, placeEffectsInBundle } from './rewrite/link-for-bundle';
import { addPathProbes, takePathProbes } from './rewrite/probe-paths';
import { rewriteBindings } from './rewrite/rewrite-bindings';
import { rewriteCommonJs } from './rewrite/rewrite-commonjs';
import { rewriteImports } from './rewrite/rewrite-imports';
import { rewriteInternals } from './rewrite/rewrite-internals';
import { noteCompiledRequires, rewriteRequires, wrapCreatedRequires } from './rewrite/rewrite-requires';

/** The files that were rewritten just before Babel's CommonJS transform. */
const rewritten = new WeakMap<Compilation, FileTables>();

export function beforeOtherPlugins(compilation: Compilation): void {
  compilation.closeWrapper = openTsxWrapper(compilation);
  if (compilation.options.internals) compilation.topLevelNames = readTopLevelNames(compilation);
  whileAsWritten(compilation, (isConverted) => {
    compilation.testCode = readTestCode(compilation.program, compilation.file.code);
    adoptJest(compilation);
    const calls = recogniseApi(compilation);
    const hoisted = hoistMocks(compilation, calls, isConverted);
    const mocks = [...calls.values()].flatMap(({ kind, path }) => (kind === 'hoisted' ? [] : [path]));
    const inPlace = mocks.filter(({ node }) => !hoisted.has(node));
    noteMocksInPlace(compilation, inPlace);
    for (const { node } of mocks) markOptionalReal(compilation, node);
  });
  addPathProbes(compilation);
}

export function beforeModuleTransform(compilation: Compilation, transform: () => void): void {
  const { node } = compilation.program;
  if (rewritten.has(compilation)) return transform();
  const tables = rewrite(compilation, node.sourceType === 'module');
  const before = new Set(node.body);
  transform();
  const firstKept = node.body.findIndex((each) => before.has(each));
  tables.addedByTransform = node.body.slice(0, firstKept < 0 ? undefined : firstKept);
  rewritten.set(compilation, tables);
}

export function afterAllPlugins(compilation: Compilation): void {
  takePathProbes(compilation);
  const tables = rewritten.get(compilation) ?? rewrite(compilation, false);
  if (tables.format) linkImports(compilation, tables);
  compilation.closeWrapper?.();
  if (tables.format) emitHeader(compilation, tables);
  leaveOutline(compilation, tables);
}

/** `converting` means that Babel's CommonJS transform is about to run on the file. */
function rewrite(compilation: Compilation, converting: boolean): FileTables {
  const tables = readFile(compilation, converting);
  const { format, references, commonJs } = tables;
  if (!format) return tables;
  assignSteps(compilation, tables);
  rewriteBindings(compilation, tables);
  if (commonJs) rewriteCommonJs(compilation, tables, commonJs);
  else rewriteRequires(compilation, references, references.requires);
  noteCompiledRequires(compilation, references);
  wrapCreatedRequires(compilation, references);
  rewriteImports(compilation, references.imports);
  deferDependentVariables(compilation, tables);
  if (compilation.topLevelNames) rewriteInternals(compilation, tables, readInternals(compilation, tables));
  return tables;
}

function linkImports(compilation: Compilation, tables: FileTables): void {
  const { target, hoisting } = compilation;
  if (target.linksApiPaths) linkApiPaths(compilation, tables);
  if (hoisting) {
    const placeEffectImports = target.linksApiPaths ? placeEffectsInBundle : placeEffectsAtRunTime;
    deferImports(compilation, tables, placeEffectImports(compilation, tables));
  }
  if (target.readsPaths) linkConvertedRequires(compilation, tables);
}
