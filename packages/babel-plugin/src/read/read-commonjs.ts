// Reads a file that runs as CommonJS. `exports.levy = tax` only copies a value, but a spy on `levy` must also reach the
// file's own calls of `tax`. So each export is paired with the variable or the import that it is another name for.
import type { types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import { group } from '../collections';
import type { Compilation } from '../compilation';
import { keyOf } from '../nodes';
import { doesNothing, loadIn, valueOf } from './compiled-shapes';
import { isWritten, type References, referencesTo } from './find-references';
import type { Scope, Variable } from './origins';
import {
  type CommonJsExports,
  type Definition,
  readCommonJsExports,
  wrapsFile,
} from './read-commonjs-exports';
import { type ConvertedImport, isConverted, readConvertedImports } from './read-converted-imports';

export interface Pairing {
  /**
   * The exports that got the variable's value. Empty if that cannot be read from the source, and the runtime must look
   * for the value among all exports.
   */
  names: Set<ExportName>;
  /** The variable and the exports always hold the same value. If not, the runtime must compare them at each read. */
  isCertain: boolean;
}

export interface Reexport {
  from: ConvertedImport;
  name: ExportName;
}

const livesAsLongAsFile = ({ scope, kind }: Variable): boolean =>
  scope.path.isProgram() || (kind !== 'param' && wrapsFile(scope.path));

/** A declarator counts as one write. */
const isConstant = ({ identifier, scope, path }: Variable, { writes }: References): boolean =>
  referencesTo(writes, identifier.name, scope).length <= (path.isVariableDeclarator() ? 1 : 0);

const isFunction = ({ path: { node } }: Variable): boolean =>
  /Function|Class/.test((node.type === 'VariableDeclarator' && node.init ? valueOf(node.init) : node).type);

/**
 * tsc compiles `export const a = b` to `exports.a = b`, and each later read of `a` to `exports.a`. So an export that
 * the file reads back is a binding of its own, and not another name for `b`.
 */
function namesReadFromExports({ members }: CommonJsExports): Set<ExportName | undefined> {
  return new Set(members.filter((path) => !isWritten(path)).map(({ node }) => keyOf(node)));
}

function importedIn(value: t.Node, imports: ConvertedImport[]): Reexport | undefined {
  for (const from of imports) {
    const taken = from.names.find(({ path }) => path.node === value);
    if (taken) return { from, name: taken.name };
    const isWhole = from.wholeReads.some(({ node }) => node === value) || loadIn(value)?.call === from.call;
    if (isWhole && from.interop === 'namespace') return { from, name: null };
  }
  return undefined;
}

const onlyCountsOrRenames = (node: t.Statement): boolean =>
  node.type === 'VariableDeclaration'
    ? node.declarations.every(({ init }) => init && valueOf(init).type === 'Identifier')
    : doesNothing(node);

/**
 * Most re-exports are compiled to getters. Those of a default export or a namespace may be plain assignments, which
 * then come straight after their `require`. Any other assignment was an `export const`, a binding of its own.
 */
function findReexports(
  exports: CommonJsExports,
  imports: ConvertedImport[],
  body: t.Statement[],
): Map<Definition, Reexport> {
  const readLater = namesReadFromExports(exports);
  const found = new Map<Definition, Reexport>();
  const assigning = new Set<t.Node>();
  const follows = ({ statement }: Definition, { from }: Reexport): boolean =>
    body
      .slice(body.indexOf(from.statement) + 1, body.indexOf(statement as t.Statement))
      .every((between) => assigning.has(between) || onlyCountsOrRenames(between));
  for (const each of exports.definitions) {
    const reexport = each.name === null ? undefined : importedIn(each.value, imports);
    if (!reexport) continue;
    const mayBeAssigned =
      (reexport.name ?? 'default') === 'default' && each.name !== 'default' && each.assigned.length === 0;
    if (!each.isLive && !(mayBeAssigned && !readLater.has(each.name) && follows(each, reexport))) continue;
    found.set(each, reexport);
    assigning.add(each.statement);
  }
  return found;
}

function pairExports(
  exports: CommonJsExports,
  references: References,
  isConverted: boolean,
  topLevel: Scope,
): Map<Variable, Pairing> {
  const pairings = new Map<Variable, Pairing>();
  const byName = group(exports.definitions, ({ name }) => [name]);
  const readLater = isConverted ? namesReadFromExports(exports) : new Set();
  const variableAt = (node: t.Node | null | undefined, { scope }: Definition): Variable | undefined => {
    const variable = node?.type === 'Identifier' ? scope.getBinding(node.name) : undefined;
    return variable && livesAsLongAsFile(variable) ? variable : undefined;
  };
  function pair(variable: Variable | undefined, { name, isLive }: Definition): void {
    if (!variable || (name === null && !isFunction(variable))) return;
    const known = pairings.get(variable) ?? { names: new Set(), isCertain: true };
    known.isCertain &&= byName.get(name)!.length === 1 && (isLive || isConstant(variable, references));
    known.names.add(name);
    pairings.set(variable, known);
  }

  const isDefault = ({ name }: Definition): boolean => isConverted && name === 'default';
  for (const each of exports.definitions) {
    for (const variable of each.assigned) pair(variableAt(variable, each), each);
    const variable = variableAt(each.value, each);
    const isOwnBinding =
      isConverted && (each.assigned.length > 0 || isDefault(each) || readLater.has(each.name));
    if (each.isLive || !isOwnBinding || variable?.identifier.name === each.name) pair(variable, each);
  }
  // As in `readModule`: `export default run` counts as the export of `run`, unless `run` is also exported by name.
  for (const each of exports.definitions.filter(isDefault)) {
    const given = variableAt(each.value, each);
    const isTemporary = each.isLive && /_default\d*$/.test(given?.identifier.name ?? '');
    const { init } = (isTemporary ? given!.path.node : {}) as t.VariableDeclarator;
    const variable = init ? variableAt(valueOf(init), each) : given;
    if (variable && !pairings.has(variable)) pair(variable, { ...each, isLive: false });
  }
  const mayBeExported = exports.hasUnknown && !isConverted ? Object.values(topLevel.bindings) : [];
  for (const variable of mayBeExported.filter((each) => each.path.node && isFunction(each)))
    if (!pairings.has(variable)) pairings.set(variable, { names: new Set(), isCertain: false });
  return pairings;
}

export interface CommonJsTables {
  /** The file was an ES module before another compiler turned it into CommonJS. */
  isConverted: boolean;
  imports: ConvertedImport[];
  exports: CommonJsExports;
  reexports: Map<Definition, Reexport>;
  pairings: Map<Variable, Pairing>;
}

/**
 * A compiler writes `import *` with an interop helper. So a module without one that is used whole, or whose methods are
 * called, comes from a `require` that the user wrote.
 */
const standsForImport = ({ interop, names, wholeReads }: ConvertedImport): boolean =>
  interop !== 'none' || (wholeReads.length === 0 && !names.some(({ isMethod }) => isMethod));

export function readCommonJs(compilation: Compilation, references: References): CommonJsTables {
  const converted = isConverted(compilation);
  const imports = converted ? readConvertedImports(compilation, references).filter(standsForImport) : [];
  const exports = readCommonJsExports(references);
  const reexports = findReexports(exports, imports, compilation.program.node.body);
  const own = { ...exports, definitions: exports.definitions.filter((each) => !reexports.has(each)) };
  const pairings = pairExports(own, references, converted, compilation.program.scope);
  return { isConverted: converted, imports, exports, reexports, pairings };
}
