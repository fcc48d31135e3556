// Other tools' mocks apply to later loads only, and their factories wait for the first load. Ours also reach the modules
// that have loaded, and their factories run at once. These checks leave a call where a test could tell the difference.
import type { NodePath, types as t } from '@babel/core';
import { type Edit, leave } from '../conversion';
import type { Module } from '../project/modules';
import type { Load, SourceFile } from './source-file';
import {
  type Binding,
  bindingOf,
  type Call,
  chainOf,
  declarerOf,
  immediateParts,
  isTest,
  isTopLevel,
  receiverOf,
  statementOf,
} from './syntax';

const startOf = (path: NodePath): number => path.node.start!;
const isSameFunction = (one: NodePath, other: NodePath): boolean =>
  one.getFunctionParent() === other.getFunctionParent();

/** The variables that get what a load gives. */
export function variablesOf({ path }: Load): Binding[] {
  const statement = path.getStatementParent()!;
  const declaring = statement.isExpressionStatement() ? receiverOf(path) : statement;
  const names = Object.keys(declaring?.getOuterBindingIdentifiers() ?? {});
  return names.flatMap((name) => path.scope.getBinding(name) ?? []);
}

/** Whether it has run by the time of the call: an import, or earlier code around the call or in a hook before it. */
function precedes({ path }: Load, call: NodePath): boolean {
  if (path.isImportDeclaration()) return true;
  const callback = path.getFunctionParent();
  if (isSameFunction(path, call)) return startOf(path) < startOf(call);
  if (!callback || callback.isAncestor(call)) return true;
  const isHookAround =
    declarerOf(callback)?.startsWith('before') && callback.parentPath.scope.path.isAncestor(call);
  return Boolean(isHookAround) && isTest(call.getFunctionParent());
}

/** Whether the read may happen after the call and before the change ends. */
function isReadDuring(read: NodePath, call: NodePath, endsWithTest: boolean): boolean {
  if (read.findParent((each) => each.isTSType())) return false;
  const callback = call.getFunctionParent();
  if (!isTest(callback)) return true;
  if (callback!.isAncestor(read)) return startOf(read) > startOf(call);
  const isInTest = read.findParent((each) => each.isFunction() && isTest(each)) !== null;
  return !isInTest || (!endsWithTest && startOf(read) > startOf(call));
}

/** A variable that is loaded again after the call holds nothing from before it. */
const isReloaded = ({ constantViolations }: Binding, call: NodePath): boolean =>
  constantViolations.some((each) => isSameFunction(each, call) && startOf(each) > startOf(call));

export interface Change {
  call: Call;
  module: Module;
  endsWithTest?: boolean;
  /** Gives the edit with which a load of the module itself goes on getting the real one, if there is such an edit. */
  keepReal?(load: NodePath): Edit | undefined;
  /** What else gives the file a module, besides its imports and `require` calls. */
  otherLoads?: Load[];
}

/** For a mock or an unmock that the old tool kept from the modules that had loaded. Gives the edits that it needs. */
export function checkEarlierLoads(file: SourceFile, change: Change): Edit[] {
  const { call, module, endsWithTest = false, otherLoads = [] } = change;
  return [...file.loads, ...otherLoads].flatMap((load) => {
    if (call.isAncestor(load.path) || !precedes(load, call)) return [];
    const variables = variablesOf(load);
    const isInUse = (each: Binding): boolean =>
      !isReloaded(each, call) && each.referencePaths.some((read) => isReadDuring(read, call, endsWithTest));
    const isAffected = variables.some(isInUse) || (isTopLevel(call) && variables.length === 0);
    if (!isAffected || !file.modules.mayLeadTo(load.specifier, file.path, module)) return [];
    const isModuleItself = file.modules.resolve(load.specifier, file.path).key === module.key;
    return (
      (isModuleItself ? change.keepReal?.(load.path) : undefined) ??
      leave(
        `"${load.specifier}" has loaded before it, and would change too. If that is fine, convert it by hand`,
      )
    );
  });
}

/** The variables from outside that a factory reads as it runs. */
export function variablesReadBy(factory: NodePath): Binding[] {
  const reads = immediateParts(factory).filter((each) => each.isReferencedIdentifier());
  const bindings = reads.flatMap((each) => bindingOf(each) ?? []);
  return bindings.filter(({ path }) => path !== factory && !factory.isAncestor(path));
}

function getsValueLater(binding: Binding, call: Call, factory: NodePath, loadsLater: boolean): boolean {
  const writes = binding.constantViolations.filter((each) => !factory.isAncestor(each));
  if (isTopLevel(chainOf(call)))
    return loadsLater && writes.some((each) => each.getFunctionParent() !== null);
  const isLater = (write: NodePath): boolean =>
    isSameFunction(write, call)
      ? startOf(write) > startOf(call)
      : isTest(write.getFunctionParent()) &&
        declarerOf(call.getFunctionParent())?.startsWith('before') === true;
  return [...(binding.kind === 'hoisted' ? [] : [binding.path]), ...writes].some(isLater);
}

/** For a factory that the old tool ran when the module first loaded. */
export function checkFactoryCanRunAtOnce(file: SourceFile, call: Call, factory: NodePath<t.Function>): void {
  const loadsLater = file.loads.some(
    ({ path }) => path.getFunctionParent() !== null && !call.isAncestor(path),
  );
  const late = variablesReadBy(factory).find((each) => getsValueLater(each, call, factory, loadsLater));
  if (late)
    leave(
      `its factory would run before "${late.identifier.name}" gets its value. Read that inside a function that the factory returns`,
    );
}

/** Whether an `await` must be added, for a call that is not ready at once. */
export function needsAwait(call: Call): boolean {
  if (isTopLevel(call) || call.parentPath.isAwaitExpression()) return false;
  const callback = call.getFunctionParent();
  if (callback && callback.node.body === call.node) return false;
  if (!statementOf(call)) leave('it would have to be awaited, and its result is used');
  if (callback && !callback.node.async)
    leave('it would have to be awaited. Make the function around it async, and run this again');
  return true;
}
