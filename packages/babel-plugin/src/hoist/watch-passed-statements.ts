// Hoisted code overtakes the statements above it that are not hoisted. One of those may change a value that the hoisted
// code has already read, and only running it can tell. So the runtime compares the value before and after such
// statements, and reports a difference.
//
//   const db = { rows: [] };                          const db = { rows: [] };
//   const id = seed(db);                              mock('./db.js', () => ({ count: db.rows.length }));
//   mock('./db.js', () => ({                    →     var _ls_compare0 = _ls.watch(…, db, ['rows', 'length'], …);
//     count: db.rows.length,                          const id = seed(db);
//   }));                                              _ls_compare0();
import type { NodePath, types as t } from '@babel/core';
import type { WatchDepth } from '@liveseam/protocol';
import { append, firstIndex, group } from '../collections';
import { callForFile, type Compilation, generated } from '../compilation';
import {
  call,
  declaration,
  declarator,
  hasModuleSyntax,
  identifier,
  importMeta,
  keyOf,
  member,
  memberName,
  object,
  outermost,
  pathsOutsideFunctions,
  statement,
  unwrap,
} from '../nodes';
import { originalLine } from '../original-position';
import { loadIn } from '../read/compiled-shapes';
import { hasNoNames } from './effect-imports';
import type { Plan } from './plan-order';
import { isCall, isTestCall, keysTowardsEnv, makesMock } from './read-calls';
import type { HoistedCall, Unit, Use } from './units';

/** A value that hoisted code reads from a variable or from the environment. For `db.rows.length`, `use` is `db`. */
interface WatchedRead {
  use: Use;
  keys: string[];
  depth: WatchDepth;
  /** False if the read may not run, or may not involve the part that has changed. A change is then only a warning. */
  isSure: boolean;
}

const BRANCHES =
  /^(If|Switch|Try|While|For(In|Of)?)Statement$|^(Logical|Conditional)Expression$|^AssignmentPattern$/;

const isInBranch = (path: NodePath): boolean =>
  !!path.find(({ parent, key }) => BRANCHES.test(parent.type) && key !== 'test' && key !== 'left');

/** How deeply the code around an expression looks into its value. A destructuring gives one entry for each key. */
function looksInto({ parent, parentPath, key, listKey }: NodePath): Partial<WatchedRead>[] {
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

function readsOf(use: Use): WatchedRead[] {
  // This use stands for a `require`, whose module may read any environment variable: see `readUnit`.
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
function keysBelowEnv({ use, keys }: WatchedRead): string[] | undefined {
  const start = keysTowardsEnv(use);
  const [first, ...rest] = start ? [...start, ...keys] : [];
  return first === 'env' ? rest : undefined;
}

const isOfEnvironment = (read: WatchedRead): boolean => keysBelowEnv(read) !== undefined;

/** A unit's own uses that run at once, and those of the file's functions that it calls. */
function usesAtOnce(uses: Use[], declaring: Map<string, Unit[]>): Use[] {
  const running = new Set(uses.filter(({ depth }) => depth === 0));
  for (const { name, how } of running) {
    const inFunction = how === 'called' ? (declaring.get(name) ?? []).flatMap((unit) => unit.uses) : [];
    for (const use of inFunction) if (use.depth === 1) running.add(use);
  }
  return [...running];
}

/** The reads that are worth watching. `declaring` lists the hoisted statements by the variables that they declare. */
function readsIn(uses: Use[], declaring: Map<string, Unit[]>): WatchedRead[] {
  return usesAtOnce(uses, declaring)
    .filter(({ how }) => how !== 'written' && how !== 'called')
    .flatMap(readsOf)
    .filter((read) => isOfEnvironment(read) || declaring.has(read.use.name))
    .filter(({ keys, depth }) => keys.length > 0 || depth !== 'identity');
}

/**
 * Where the runtime starts to read, and the keys from there. `process` is reached through `globalThis`, because a page
 * may have none, even where a bundler has replaced the user's own `process.env.NAME` with a value.
 */
function startOf(read: WatchedRead): [root: t.Expression, keys: string[]] {
  const variable = keysBelowEnv(read);
  if (!variable) return [identifier(read.use.name), read.keys];
  if (read.use.name === 'import.meta') return [member(importMeta(), 'env'), variable];
  return [identifier('globalThis'), ['process', 'env', ...variable]];
}

/** Any call may change a value. Loading a module does not count, since hoisted code is meant to come before that. */
function mayChangeValues({ path, mutates }: Unit): boolean {
  const mayChange = (inner: NodePath): boolean => isCall(inner) && !loadIn(inner.node) && !isTestCall(inner);
  return !path.isFunctionDeclaration() && (mutates.size > 0 || pathsOutsideFunctions(path).some(mayChange));
}

/**
 * Whether a factory runs with the hoisted code. In CommonJS, one that takes the real module runs only at the first
 * `require` of that module.
 */
function runsWhenHoisted({ program }: Compilation, { kind, call: { node } }: HoistedCall): boolean {
  const takesReal = (unwrap(node.arguments[1] ?? node) as t.Function).params?.length > 0;
  return kind === 'mock' && (!takesReal || hasModuleSyntax(program.node));
}

const lastAbove = (units: Unit[], index: number): Unit | undefined =>
  units[firstIndex(units, (unit) => unit.index >= index) - 1];

/** Returns the program's statements in their new order, `hoisted` and then the rest, with the comparisons added. */
export function watchPassedStatements(
  compilation: Compilation,
  plan: Plan,
  hoisted: t.Statement[],
  preamble: t.Statement[],
): t.Statement[] {
  const [before, after] = [new Map<t.Node, t.Statement[]>(), new Map<t.Node, t.Statement[]>()];
  let count = 0;
  /** Has the runtime compare the value before the statement `from` with that after the statement `to`. */
  function watch(read: WatchedRead, from: t.Node, to: t.Node): void {
    const { use, keys, depth, isSure } = read;
    const line = originalLine(compilation.file, use.path.node);
    const text = [use.name, ...keys].join('.');
    const watching = callForFile(
      compilation,
      'watch',
      line,
      text,
      ...startOf(read),
      object({ depth, isSure }),
    );
    const compare = generated(compilation, `compare${count++}`);
    append(before, from, declaration('var', [declarator(compare, watching)]));
    append(after, to, statement(call({ ...compare })));
  }

  const moved = new Set(plan.steps.flat());
  const declaring = group(moved, ({ declares, loads }) => (loads.length > 0 ? [] : declares));
  const staying = plan.units.filter((unit) => !moved.has(unit) && !preamble.includes(unit.path.node));
  const passed = staying.filter(mayChangeValues);
  const leading = plan.effects.loads.map(({ specifier }) => specifier);
  // These imports with no names run after the factories, and may set environment variables too late.
  const lateForEffect = staying.filter(
    ({ path, loads }) => hasNoNames(path) && loads.some((each) => !leading.includes(each)),
  );
  const readers = [
    ...plan.calls.filter((each) => runsWhenHoisted(compilation, each)),
    ...[...moved].filter((unit) => unit.declares.length > 0 || plan.forConditions.has(unit)),
  ];
  for (const { uses, index } of readers) {
    const [last, late] = [passed, lateForEffect].map((some) => lastAbove(some, index)?.path);
    // Imports load at the last marker, which ends the hoisted statements. A `require` loads where it stands.
    const beforeLoads = late?.isImportDeclaration() ? hoisted.at(-1) : lateForEffect[0]?.path.node;
    for (const read of last || late ? readsIn(uses, declaring) : []) {
      if (late && isOfEnvironment(read)) watch(read, beforeLoads!, late.node);
      if (last) watch(read, passed[0]!.path.node, last.node);
    }
  }

  // Users expect a factory to run before the imports. But a hoisted condition reads as if it saw the environment
  // variables that the imports set, so for conditions the imports are watched too.
  const mutatesEnv = ({ mutates }: Unit): boolean => mutates.has('process') || mutates.has('import.meta');
  const places = new Map(hoisted.map((node, place) => [node, place]));
  const placeOf = ({ path }: Unit): number => places.get(path.node) ?? -1;
  const lastChange = Math.max(...[...moved].filter(mutatesEnv).map(placeOf));
  for (const unit of plan.forConditions) {
    const from = hoisted[Math.max(placeOf(unit), lastChange) + 1]!;
    const to = lastAbove(staying, unit.index)?.path.node ?? hoisted.at(-1)!;
    const reads = placeOf(unit) < 0 ? [] : readsIn(unit.uses, declaring).filter(isOfEnvironment);
    for (const read of reads) watch(read, from, to);
  }
  return [...new Set([...hoisted, ...compilation.program.node.body])].flatMap((node) => [
    ...(before.get(node) ?? []),
    node,
    ...(after.get(node) ?? []),
  ]);
}
