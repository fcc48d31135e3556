// Hoisted code passes the statements above it that stay. One of those may change what the hoisted code has read by
// then, and only running it can tell. So the runtime compares the value before and after such statements.
//
//   const db = { rows: [] };                          const db = { rows: [] };
//   const id = seed(db);                              mock('./db.js', () => ({ count: db.rows.length }));
//   mock('./db.js', () => ({                    →     var _ls_compare0 = _ls.watch(…, db, ['rows', 'length'], …);
//     count: db.rows.length,                          const id = seed(db);
//   }));                                              _ls_compare0();
import type { NodePath, types as t } from '@babel/core';
import type { WatchDepth } from '@liveseam/protocol';
import { append, firstIndex, group } from '../collections';
import { callRuntime, type Compilation, generated, importerOf } from '../compilation';
import {
  array,
  call,
  declaration,
  declarator,
  hasModuleSyntax,
  identifier,
  keyOf,
  literal,
  member,
  memberName,
  object,
  outermost,
  statement,
  unwrap,
} from '../nodes';
import { originalLine } from '../original-position';
import { loadIn } from '../read/compiled-shapes';
import { hasNoNames } from './effect-imports';
import { variablesReadBy } from './environment';
import type { HoistedCall, Plan } from './plan-order';
import { isCall, isCheck, makesMock } from './read-calls';
import type { Unit, Use } from './units';

/** What hoisted code reads from a variable or from the environment, as in `db.rows.length`. */
interface Read {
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
function variableIn({ use, keys }: Read): string[] | undefined {
  const start = variablesReadBy(use);
  const [first, ...rest] = start ? [...start, ...keys] : [];
  return first === 'env' ? rest : undefined;
}

const isOfEnvironment = (read: Read): boolean => variableIn(read) !== undefined;

/** A page may have no `process`, where a bundler has put a value in the place of the user's own read. */
function startOf({ t: types }: Compilation, read: Read): [root: t.Expression, keys: string[]] {
  const variable = variableIn(read);
  if (!variable) return [identifier(read.use.name), read.keys];
  if (read.use.name !== 'import.meta') return [identifier('globalThis'), ['process', 'env', ...variable]];
  return [member(types.metaProperty(identifier('import'), identifier('meta')), 'env'), variable];
}

/** Loads do not count, since hoisted code is meant to come before them. */
function mayChangeValues({ path, configures }: Unit): boolean {
  let isFound = configures.size > 0;
  path.traverse({
    Function: (inner) => inner.skip(),
    enter: (inner) => void (isFound ||= isCall(inner) && !loadIn(inner.node) && !isCheck(inner)),
  });
  return isFound && !path.isFunctionDeclaration();
}

/** A unit's own uses that run at once, and those of the file's functions that it calls. */
function usesAtOnce(uses: Use[], declaring: Map<string, Unit[]>): Use[] {
  const running = new Set(uses.filter(({ depth }) => depth === 0));
  for (const { name, how } of running) {
    const inFunction = how === 'called' ? (declaring.get(name) ?? []).flatMap((unit) => unit.uses) : [];
    for (const use of inFunction) if (use.depth === 1) running.add(use);
  }
  return [...running];
}

function readsIn(uses: Use[], declaring: Map<string, Unit[]>): Read[] {
  return usesAtOnce(uses, declaring)
    .filter(({ how }) => how !== 'written' && how !== 'called')
    .flatMap(readsOf)
    .filter((read) => isOfEnvironment(read) || declaring.has(read.use.name))
    .filter(({ keys, depth }) => keys.length > 0 || depth !== 'identity');
}

/** In CommonJS, a factory that takes the real module waits for the first `require` of it. */
function runsWhenHoisted({ program }: Compilation, { kind, call: { node } }: HoistedCall): boolean {
  const takesReal = (unwrap(node.arguments[1] ?? node) as t.Function).params?.length > 0;
  return kind === 'mock' && (!takesReal || hasModuleSyntax(program.node));
}

function startWatching(compilation: Compilation, read: Read, compare: t.Identifier): t.Statement {
  const [root, keys] = startOf(compilation, read);
  const { name, path } = read.use;
  const watching = callRuntime(
    compilation,
    'watch',
    importerOf(compilation),
    literal(originalLine(compilation.file, path.node)),
    literal([name, ...read.keys].join('.')),
    root,
    array(keys.map(literal)),
    object({ depth: literal(read.depth), isSure: literal(read.isSure) }),
  );
  return declaration('var', [declarator(compare, watching)]);
}

const lastAbove = (units: Unit[], index: number): Unit | undefined =>
  units[firstIndex(units, (unit) => unit.index >= index) - 1];

/** Gives the program's statements in their new order: `lifted` and then the rest, with the comparisons among them. */
export function watchPassedStatements(
  compilation: Compilation,
  { units, calls, plan }: { units: Unit[]; calls: HoistedCall[]; plan: Plan },
  lifted: t.Statement[],
): t.Statement[] {
  const [before, after] = [new Map<t.Node, t.Statement[]>(), new Map<t.Node, t.Statement[]>()];
  let count = 0;
  function watch(read: Read, from: t.Node, to: t.Node): void {
    const compare = generated(compilation, `compare${count++}`);
    append(before, from, startWatching(compilation, read, compare));
    append(after, to, statement(call({ ...compare })));
  }

  const moved = new Set(plan.steps.flat());
  const declaring = group(moved, ({ declares, loads }) => (loads.length > 0 ? [] : declares));
  const staying = units.filter((unit) => !moved.has(unit));
  const passed = staying.filter(mayChangeValues);
  const leading = plan.effects.loads.map(({ specifier }) => specifier);
  const lateForEffect = staying.filter(
    ({ path, loads }) => hasNoNames(path) && loads.some((each) => !leading.includes(each)),
  );
  const readers = [
    ...calls.filter((each) => runsWhenHoisted(compilation, each)),
    ...[...moved].filter((unit) => unit.declares.length > 0 || plan.forConditions.has(unit)),
  ];
  for (const { uses, index } of readers) {
    const last = lastAbove(passed, index);
    // Imports load at the last of the lifted statements.
    const late = lastAbove(lateForEffect, index)?.path;
    for (const read of late ? readsIn(uses, declaring).filter(isOfEnvironment) : [])
      watch(read, late!.isImportDeclaration() ? lifted.at(-1)! : lateForEffect[0]!.path.node, late!.node);
    for (const read of last ? readsIn(uses, declaring) : [])
      watch(read, passed[0]!.path.node, last!.path.node);
  }

  // A factory is known to run before the imports. A condition looks as if it saw the variables that they set.
  const setsVariables = ({ configures }: Unit): boolean =>
    configures.has('process') || configures.has('import.meta');
  const places = new Map(lifted.map((node, place) => [node, place]));
  const placeOf = ({ path }: Unit): number => places.get(path.node) ?? -1;
  const lastChange = Math.max(...[...moved].filter(setsVariables).map(placeOf));
  for (const unit of plan.forConditions) {
    const from = lifted[Math.max(placeOf(unit), lastChange) + 1]!;
    const to = lastAbove(staying, unit.index)?.path.node ?? lifted.at(-1)!;
    const reads = placeOf(unit) < 0 ? [] : readsIn(unit.uses, declaring).filter(isOfEnvironment);
    for (const read of reads) watch(read, from, to);
  }
  return [...new Set([...lifted, ...compilation.program.node.body])].flatMap((node) => [
    ...(before.get(node) ?? []),
    node,
    ...(after.get(node) ?? []),
  ]);
}
