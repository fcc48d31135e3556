// Tells which variable, or which import, each CommonJS export is another name for.
import type { NodePath, types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import { group } from '../collections';
import { keyOf } from '../nodes';
import { doesNothing, loadIn, valueOf } from './compiled-shapes';
import { isWritten, type References } from './find-references';
import type { Variable } from './origins';
import type { CommonJsExports, Definition } from './read-commonjs-exports';
import type { ConvertedImport } from './read-converted-imports';
import { wrapsFile } from './wrapping-functions';

export interface Pairing {
  /** Empty if only the runtime can tell, by the value. */
  names: Set<ExportName>;
  /** The variable and the exports hold one value for good. Otherwise the runtime must compare them. */
  isCertain: boolean;
}

export interface Reexport {
  from: ConvertedImport;
  name: ExportName;
}

const livesAsLongAsFile = ({ scope, kind }: Variable): boolean =>
  scope.path.isProgram() || (kind !== 'param' && wrapsFile(scope.path));

function isConstant(variable: Variable, { writes }: References): boolean {
  const { name } = variable.identifier;
  const own = (writes.get(name) ?? []).filter((path) => path.scope.getBinding(name) === variable);
  return own.length <= (variable.path.isVariableDeclarator() ? 1 : 0);
}

const isFunction = ({ path: { node } }: Variable): boolean =>
  /Function|Class/.test((node.type === 'VariableDeclarator' && node.init ? valueOf(node.init) : node).type);

/** tsc reads an `export const` from `exports`, which shows that it is no other name for the variable it began as. */
function namesReadFromExports({ members }: CommonJsExports): Set<ExportName | undefined> {
  return new Set(members.filter((path) => !isWritten(path)).map(({ node }) => keyOf(node)));
}

function importedIn(value: t.Node, imports: ConvertedImport[]): Reexport | undefined {
  for (const from of imports) {
    const taken = from.names.find(({ path }) => path.node === value);
    if (taken) return { from, name: taken.name };
    const isWhole = from.wholes.some(({ node }) => node === value) || loadIn(value)?.call === from.call;
    if (isWhole && from.interop === 'namespace') return { from, name: null };
  }
  return undefined;
}

const onlyCountsOrRenames = (node: t.Statement): boolean =>
  node.type === 'VariableDeclaration'
    ? node.declarations.every(({ init }) => init && valueOf(init).type === 'Identifier')
    : doesNothing(node);

/**
 * Where a compiler assigns a re-export, it is a default or a namespace, and follows its import at once. Any other
 * assignment is an `export const`, and so a binding of its own.
 */
export function findReexports(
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

export function pairExports(
  exports: CommonJsExports,
  references: References,
  isConverted: boolean,
  topLevel: NodePath['scope'],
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
  // As in an ES module, `export default run` is the export of `run`, unless that has another.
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
