// Tells which parts of the file's variables and of the environment hoisted code reads as it runs.
import type { NodePath } from '@babel/core';
import type { WatchDepth } from '@liveseam/protocol';
import { keyOf, memberName, outermost } from '../nodes';
import { variablesReadBy } from './environment';
import { isCall, makesMock } from './read-calls';
import type { Unit, Use } from './units';

/** What hoisted code reads from a variable or from the environment, as in `db.rows.length`. */
export interface Read {
  use: Use;
  keys: string[];
  depth: WatchDepth;
  /** False if the read may not run, or may leave out what has changed. */
  isSure: boolean;
}

const BRANCHES =
  /^(If|Switch|Try|While|For(In|Of)?)Statement$|^(Logical|Conditional)Expression$|^AssignmentPattern$/;

const isInBranch = (path: NodePath): boolean =>
  !!path.find(({ parent, key }) => BRANCHES.test(parent.type) && key !== 'test' && key !== 'left');

/** The ways in which the code around an expression looks into its value. */
function looksInto({ parent, parentPath, key, listKey }: NodePath): Partial<Read>[] {
  const isCalledOn = key === 'object' && outermost(parentPath!).key === 'callee';
  if (isCalledOn || (listKey === 'arguments' && isCall(parentPath!) && !makesMock(parentPath)))
    return [{ depth: 'all' }];
  const pattern = parent.type === 'VariableDeclarator' ? parent.id : undefined;
  const someMember = { depth: 'members', isSure: false } as const;
  if (pattern?.type === 'ObjectPattern')
    return pattern.properties.map(keyOf).map((each) => (each === undefined ? someMember : { keys: [each] }));
  if (key === 'object' || pattern?.type === 'ArrayPattern') return [someMember];
  return [parent.type === 'SpreadElement' || parentPath!.isForXStatement() ? { depth: 'members' } : {}];
}

function readsOf(use: Use): Read[] {
  // A module that is required may read any variable.
  if (use.path.isStatement()) return [{ use, keys: ['env'], depth: 'members', isSure: false }];
  const keys: string[] = [];
  let end = outermost(use.path);
  while (end.key === 'object' && outermost(end.parentPath!).key !== 'callee') {
    const key = memberName(end.parent);
    if (key === undefined) break;
    keys.push(key);
    end = outermost(end.parentPath!);
  }
  const plain = { use, depth: 'identity', isSure: !isInBranch(end) } as const;
  return looksInto(end).map((way) => ({ ...plain, ...way, keys: [...keys, ...(way.keys ?? [])] }));
}

/** The keys below `env`, for a read of the environment. */
export function variableIn({ use, keys }: Read): string[] | undefined {
  const start = variablesReadBy(use);
  const [first, ...rest] = start ? [...start, ...keys] : [];
  return first === 'env' ? rest : undefined;
}

export const isOfEnvironment = (read: Read): boolean => variableIn(read) !== undefined;

/** A unit's own uses that run at once, and those of the file's functions that it calls. */
function usesAtOnce(uses: Use[], declaring: Map<string, Unit[]>): Use[] {
  const running = new Set(uses.filter(({ depth }) => depth === 0));
  for (const { name, how } of running) {
    const inFunction = how === 'called' ? (declaring.get(name) ?? []).flatMap((unit) => unit.uses) : [];
    for (const use of inFunction) if (use.depth === 1) running.add(use);
  }
  return [...running];
}

/** `declaring` has the hoisted statements by the variables that they declare. */
export function readsIn(uses: Use[], declaring: Map<string, Unit[]>): Read[] {
  return usesAtOnce(uses, declaring)
    .filter(({ how }) => how !== 'written' && how !== 'called')
    .flatMap(readsOf)
    .filter((read) => isOfEnvironment(read) || declaring.has(read.use.name))
    .filter(({ keys, depth }) => keys.length > 0 || depth !== 'identity');
}
