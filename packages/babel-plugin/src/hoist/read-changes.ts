// Finds which top-level values a statement changes as it runs, by following each value that it uses.
//
//   list.push(1);                 A sure change: the result is discarded, so the call can have no other purpose.
//   const size = list.push(1);    A possible change. It counts only if the statement needs no module, because then
//                                 hoisting it needlessly does no harm.
//   expect(list).toEqual([]);     No change.
import type { NodePath, types as t } from '@babel/core';
import { group } from '../collections';
import { isWrapper, memberName, outermost } from '../nodes';
import { isWritten } from '../read/find-references';
import type { Variable } from '../read/origins';
import {
  assigns,
  type Call,
  deferringParent,
  isCall,
  isMockMethod,
  parameterFor,
  patches,
  returnsArgument,
  runsTestCall,
  setsEnvVariables,
  variablesOf,
} from './read-calls';
import { loadsNothing, type Unit, type Use } from './units';

type Change = 'sure' | 'possible' | undefined;

const strongest = (changes: Change[]): Change => (changes.includes('sure') ? 'sure' : changes.find(Boolean));

function isDiscarded({ parent, parentPath, key }: NodePath): boolean {
  if (parent.type === 'ExpressionStatement') return true;
  if (parent.type === 'ArrowFunctionExpression') return key === 'body';
  // A compiler turns the callback `(x) => list.push(x)` into a function with a `return`.
  if (parent.type === 'ReturnStatement') return parentPath!.getFunctionParent()?.listKey === 'arguments';
  const passesOn = /^(Await|Unary|Sequence)Expression$/.test(parent.type) || isWrapper(parent);
  return (passesOn || /^(right|consequent|alternate)$/.test(String(key))) && isDiscarded(parentPath!);
}

/** Whether a value is being put into an array literal or an object literal. */
const isInLiteral = ({ parent }: NodePath): boolean =>
  /^(ArrayExpression|ObjectExpression|ObjectProperty|SpreadElement)$/.test(parent.type);

/** The change that is made to a value through a parameter or a local variable that receives it. */
function changeThrough(target: NodePath, seen: Set<Variable>): Change {
  const variables = variablesOf(target).filter((each) => !seen.has(each) && seen.add(each));
  const reads = variables.flatMap(({ referencePaths }) => referencePaths);
  return strongest(
    reads
      .filter((read) => deferringParent(read) === deferringParent(target))
      .map((read) => changeTo(read, seen)),
  );
}

function changeByMethod(call: Call, seen: Set<Variable>): Change {
  // As in `cases.forEach((each) => test(…))`.
  if (runsTestCall(call)) return undefined;
  if (isDiscarded(call) || isMockMethod(call.node.callee)) return 'sure';
  return changeTo(call, seen, false) ?? 'possible';
}

function changeAsArgument(argument: NodePath, call: Call, seen: Set<Variable>, isWhole: boolean): Change {
  if (isMockMethod(call.node.callee)) return undefined;
  if (argument.key === 0 && patches(call)) return 'sure';
  const parameter = parameterFor(argument);
  if (parameter) return strongest([changeThrough(parameter, seen), changeTo(call, seen, false)]);
  return isWhole && isDiscarded(call) ? 'sure' : (changeTo(call, seen, false) ?? 'possible');
}

/**
 * The change that the surrounding code makes to the value at `start`. `isWhole` is false once that is no longer the
 * value that is being followed, but a member of it, a container for it or the result of a call with it.
 */
function changeTo(start: NodePath, seen: Set<Variable>, isWhole = true): Change {
  const path = outermost(start);
  const { key, listKey } = path;
  const outer = path.parentPath!;
  if (isWritten(path)) return 'sure';
  if (key === 'object' || isInLiteral(path) || outer.isAwaitExpression()) return changeTo(outer, seen, false);
  if (isCall(outer) && listKey === 'arguments') return changeAsArgument(path, outer, seen, isWhole);
  if (isCall(outer)) return changeByMethod(outer, seen);
  if (outer.isForOfStatement() && key === 'right') return changeThrough(outer.get('left'), seen);
  const isInnerVariable = key === 'init' && outer.isVariableDeclarator() && !outer.scope.path.isProgram();
  return isInnerVariable ? changeThrough(outer.get('id'), seen) : undefined;
}

/**
 * Only an assignment counts as changing a global. Calling one, such as a timer, changes nothing that a factory reads.
 */
function isAssignedTo(start: NodePath): boolean {
  const path = outermost(start);
  const outer = path.parentPath!;
  if (path.key === 'object' || path.key === 'callee') return isAssignedTo(outer);
  return isWritten(path) || (path.key === 0 && isCall(outer) && assigns(outer));
}

function changeBy({ name, path, how }: Use): Change {
  if (how === 'written') return 'sure';
  if (how === 'called') return undefined;
  if (path.scope.getBinding(name)) return changeTo(path, new Set());
  return isAssignedTo(path) ? 'sure' : undefined;
}

/**
 * After `const { query } = db`, a change to `query` is also a change to `db`. Given the change to the declared
 * variable, this returns the change to `start`, a value in its initialiser.
 */
function changeByAlias(start: NodePath, change: Change): Change {
  const path = outermost(start);
  const outer = path.parentPath!;
  if (path.key === 'init') return change;
  const isPassedOn = path.key === 'object' || (path.key === 0 && isCall(outer) && returnsArgument(outer));
  if (isPassedOn) return changeByAlias(outer, change);
  // A call may return a part of its argument. That guess is only made for a sure change, because guesses upon guesses
  // would make every statement of a chain depend on all before it.
  const mayBePassedOn = isInLiteral(path) || (isCall(outer) && change === 'sure');
  return mayBePassedOn ? changeByAlias(outer, 'possible') : undefined;
}

function keyOfMethod(fn: NodePath | null): string | undefined {
  const member = fn?.isMethod() ? fn.node : fn && outermost(fn).parent;
  return ((member as t.ObjectMethod | null)?.key as t.Identifier | undefined)?.name;
}

/** The uses that run with a statement: its own, and those in the functions and methods of this file that it calls. */
function usesThatRun(unit: Unit, declaring: Map<string, Unit[]>): Set<Use> {
  const usesIn = (name: string): Use[] => (declaring.get(name) ?? []).flatMap(({ uses }) => uses);
  const running = new Set(unit.uses.filter(({ path }) => !deferringParent(path)));
  for (const { name, how, path } of running) {
    const member = outermost(path).parentPath!;
    const method = outermost(member).key === 'callee' ? memberName(member.node) : undefined;
    if (how !== 'called' && method === undefined) continue;
    // After `const db = createDb()` or `new Db()`, the methods of `db` are in that function or class.
    const makers = method === undefined ? [] : usesIn(name).filter((use) => use.how === 'called');
    for (const use of [name, ...makers.map((maker) => maker.name)].flatMap(usesIn)) {
      const fn = deferringParent(use.path);
      if (!fn || isCall(fn)) continue;
      if (how === 'called' ? !deferringParent(fn) : keyOfMethod(fn) === method) running.add(use);
    }
  }
  return running;
}

function changesBy(uses: Set<Use>, declaring: Map<string, Unit[]>): Map<string, Change> {
  const changes = new Map<string, Change>();
  function note(name: string, change: Change): void {
    if (strongest([changes.get(name), change]) === changes.get(name)) return;
    changes.set(name, change);
    const sources = (declaring.get(name) ?? []).flatMap((unit) => unit.uses);
    for (const { name: source, path, depth, how } of sources)
      if (depth === 0 && how !== 'called') note(source, changeByAlias(path, change));
  }
  for (const use of uses) note(use.name, changeBy(use));
  return changes;
}

/** Leaves out the generated flags of conditions, such as `_ls_if1`, which have no position and are always hoisted. */
const namesUsedBy = ({ uses }: Unit): string[] =>
  uses.flatMap(({ name, path }) => (path.node.loc ? [name] : []));

/** The names whose value cannot be had without loading a module. */
function namesNeedingModules(units: Unit[], isDeclared: (name: string) => boolean): Set<string> {
  const users = group(units, (unit) => [...new Set(namesUsedBy(unit))]);
  const namesSetBy = (unit: Unit): string[] => [...unit.declares, ...unit.mutates].filter(isDeclared);
  const names = new Set(units.filter(({ loads }) => loads.length > 0).flatMap(namesSetBy));
  for (const name of names) for (const each of (users.get(name) ?? []).flatMap(namesSetBy)) names.add(each);
  return names;
}

/** Fills in each statement's `mutates` and `reassigns`. */
export function readChanges(units: Unit[]): void {
  const declaring = group(units, (unit) => unit.declares);
  const possible: [Unit, string][] = [];
  for (const unit of units) {
    if (setsEnvVariables(unit.path)) unit.mutates.add('process');
    const uses = usesThatRun(unit, declaring);
    for (const { name, how } of uses) if (how === 'written') unit.reassigns.add(name);
    for (const [name, change] of changesBy(uses, declaring)) {
      if (change === 'sure') unit.mutates.add(name);
      else if (declaring.get(name)?.every(loadsNothing)) possible.push([unit, name]);
    }
  }
  const needingModules = namesNeedingModules(units, (name) => declaring.has(name));
  for (const [unit, name] of possible) {
    const needsModule = namesUsedBy(unit).some((each) => each !== name && needingModules.has(each));
    if (unit.loads.length === 0 && !needsModule && !runsTestCall(unit.path)) unit.mutates.add(name);
  }
}
