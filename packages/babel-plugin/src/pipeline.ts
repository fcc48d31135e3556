// The passes, in order. Hoisting comes first, while statements are as the user wrote them. Lookups come
// last, when other plugins have added, replaced and dropped what imports they want.
import type { types as t } from '@babel/core';
import type { Format } from '@liveseam/protocol';
import type { Compilation } from './compilation';
import { adoptJest } from './hoist/adopt-jest';
import { whileAsWritten } from './hoist/as-written';
import { assignSteps, deferImports, deferRequires } from './hoist/defer-imports';
import { placeEffectImports } from './hoist/effects-in-bundle';
import { followImports } from './hoist/follow-imports';
import { hoistMocks } from './hoist/hoist-mocks';
import { leaveOutline } from './leave-outline';
import { findReferences, type References, runsAtLoad } from './read/find-references';
import { readCommonJs } from './read/read-commonjs';
import { usesOfExports } from './read/read-commonjs-exports';
import { formatOf } from './read/read-format';
import { readInternals, readTopLevelNames } from './read/read-internals';
import { markOptionalReal, noteMocksInPlace } from './read/read-mock-calls';
import { type Binding, hasExports, type ModuleTables, readModule } from './read/read-module';
import { recogniseApi } from './read/recognise-api';
import { emitHeader } from './rewrite/emit-header';
import { linkApiPaths, linkConvertedRequires, noteMockArguments } from './rewrite/link-for-bundle';
import { addPathProbes, takePathProbes } from './rewrite/probe-paths';
import { readsOf, rewriteBindings } from './rewrite/rewrite-bindings';
import { rewriteCommonJs } from './rewrite/rewrite-commonjs';
import { rewriteImports } from './rewrite/rewrite-imports';
import { rewriteInternals } from './rewrite/rewrite-internals';
import { noteCompiledRequires, rewriteRequires, wrapCreatedRequires } from './rewrite/rewrite-requires';
import { openTsxWrapper } from './rewrite/tsx-wrapper';

interface Rewritten {
  /** Undefined for a file that shows no sign of being a module. */
  format: Format | undefined;
  tables: ModuleTables;
  /** In either syntax. */
  exportsAnything: boolean;
  lookups: Map<string, Binding>;
  /** The statements that the CommonJS transform put on top. */
  converted: t.Statement[];
  /** The `require` calls that an earlier compiler wrote for imports. */
  convertedBefore: t.CallExpression[];
  /** Set under the option `internals`: the top-level names that are exported, and as what. */
  exportedNames?: Map<string, string>;
}

const rewrites = new WeakMap<Compilation, Rewritten>();

export function beforeOtherPlugins(compilation: Compilation): void {
  compilation.closeWrapper = openTsxWrapper(compilation);
  if (compilation.options.internals) compilation.topLevelNames = readTopLevelNames(compilation);
  whileAsWritten(compilation, (isConverted) => {
    adoptJest(compilation);
    const calls = recogniseApi(compilation);
    const mockCalls = new Map([...calls].filter(([, { kind }]) => kind !== 'hoisted'));
    if (compilation.target.linksApiPaths) noteMockArguments(compilation, mockCalls);
    const hoisted = hoistMocks(compilation, calls, isConverted);
    const inPlace = [...mockCalls].flatMap(([node, { path }]) => (hoisted.has(node) ? [] : [path]));
    noteMocksInPlace(compilation, inPlace);
    for (const node of mockCalls.keys()) markOptionalReal(compilation, node);
  });
  addPathProbes(compilation);
}

export function beforeModuleTransform(compilation: Compilation, transform: () => void): void {
  const { node } = compilation.program;
  if (rewrites.has(compilation)) return transform();
  const rewritten = rewrite(compilation, node.sourceType === 'module');
  const before = new Set(node.body);
  transform();
  const firstKept = node.body.findIndex((each) => before.has(each));
  rewritten.converted = node.body.slice(0, firstKept < 0 ? undefined : firstKept);
  rewrites.set(compilation, rewritten);
}

export function afterAllPlugins(compilation: Compilation): void {
  const aliases = takePathProbes(compilation);
  const rewritten = rewrites.get(compilation) ?? rewrite(compilation, false);
  const { format, tables, lookups, exportsAnything, exportedNames } = rewritten;
  if (format) linkImports(compilation, rewritten, aliases);
  compilation.closeWrapper?.();
  if (format) emitHeader(compilation, { format, tables, lookups, aliases, exportedNames });
  leaveOutline(compilation, format ?? compilation.target.format ?? 'commonjs', {
    tables,
    exportsAnything,
    aliases,
  });
}

function linkImports(compilation: Compilation, rewritten: Rewritten, aliases: Map<string, string>): void {
  const { format, tables, converted, convertedBefore } = rewritten;
  const imports = { sources: tables.sources, aliases };
  if (compilation.target.linksApiPaths) {
    linkApiPaths(compilation, tables, aliases);
    if (compilation.hoisting) placeEffectImports(compilation, imports);
  }
  if (compilation.hoisting && format === 'module') deferImports(compilation, imports);
  else if (compilation.hoisting) deferRequires(compilation, imports, converted);
  if (compilation.target.readsPaths) linkConvertedRequires(compilation, [...converted, ...convertedBefore]);
}

function rewrite(compilation: Compilation, converting: boolean): Rewritten {
  const tables = readModule(compilation);
  const mayBeCommonJs = /require|createRequire|\bexports\b/.test(compilation.file.code || 'require');
  const { topLevelNames } = compilation;
  const wantsAll = mayBeCommonJs || topLevelNames !== undefined;
  const references = findReferences(compilation, (name) => wantsAll || tables.bindings.has(name));
  const { requires } = references;
  const format = converting ? 'commonjs' : formatOf(compilation, references, requires.length > 0);
  const exportsAnything = hasExports(tables) || usesOfExports(references).length > 0;
  const rewritten: Rewritten = {
    format,
    tables,
    exportsAnything,
    lookups: new Map(),
    converted: [],
    convertedBefore: [],
  };
  if (!format) return rewritten;
  const commonJs = format === 'commonjs' ? readCommonJs(compilation, references) : undefined;

  noteUseOfSources(compilation, tables, references);
  assignSteps(compilation, tables.sources.values());

  rewritten.lookups = rewriteBindings(compilation, tables, references, format === 'module');
  if (!commonJs) rewriteRequires(compilation, references, requires);
  else
    rewritten.convertedBefore = rewriteCommonJs(compilation, {
      ...rewritten,
      found: commonJs,
      references,
      requires,
    });
  noteCompiledRequires(compilation, references);
  wrapCreatedRequires(compilation, references);
  rewriteImports(compilation, references.imports);
  followImports(compilation, tables);
  if (topLevelNames) {
    const { exported, unexported } = readInternals(compilation, topLevelNames, tables, commonJs);
    const { lookups } = rewritten;
    rewriteInternals(compilation, unexported, { references, lookups, native: format === 'module', commonJs });
    rewritten.exportedNames = exported;
  }
  return rewritten;
}

/** Which imports are only types, which must be linked, which are read at once, and which of their names must exist. */
function noteUseOfSources(compilation: Compilation, tables: ModuleTables, references: References): void {
  for (const source of tables.sources.values()) {
    const locals = [...source.locals.keys()];
    const isValue = (local: string): boolean => readsOf(compilation, references, local).length > 0;
    source.onlyTypes = locals.some((local) => references.types.has(local)) && !locals.some(isValue);
    source.isReadAtLoad = locals.some((local) => readsOf(compilation, references, local).some(runsAtLoad));
    // Only the tool that compiles TypeScript later knows which of the other names exist.
    source.checked = references.isTypeScript ? locals.filter(isValue) : locals;
  }
  // For decorator metadata, that tool may keep such an import after all.
  for (const { specifier, onlyTypes } of references.hasDecorators ? tables.sources.values() : [])
    if (onlyTypes) compilation.dependencies.push({ specifier, kind: 'import', eager: false });
  for (const { source } of tables.reexports.values())
    if (source) Object.assign(source, { linked: true, onlyTypes: false });
  for (const source of tables.stars) source.linked = true;
}
