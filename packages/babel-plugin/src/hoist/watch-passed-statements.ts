// Hoisted code passes the statements above it that stay. One of those may change what the hoisted code has read by
// then, and only running it can tell. So the runtime compares the value before and after such statements.
//
//   const db = { rows: [] };                          const db = { rows: [] };
//   const id = seed(db);                              mock('./db.js', () => ({ count: db.rows.length }));
//   mock('./db.js', () => ({                    →     var _ls_compare0 = _ls.watch(…, db, ['rows', 'length'], …);
//     count: db.rows.length,                          const id = seed(db);
//   }));                                              _ls_compare0();
import type { types as t } from '@babel/core';
import { append, firstIndex, group } from '../collections';
import { callRuntime, type Compilation, generated, importerOf } from '../compilation';
import {
  array,
  call,
  declaration,
  declarator,
  hasModuleSyntax,
  identifier,
  literal,
  member,
  object,
  statement,
  unwrap,
} from '../nodes';
import { originalLine } from '../original-position';
import { loadIn } from '../read/compiled-shapes';
import { hasNoNames } from './effect-imports';
import type { HoistedCall, Plan } from './plan-order';
import { isCall, isCheck } from './read-calls';
import { isOfEnvironment, type Read, readsIn, variableIn } from './read-values';
import type { Unit } from './units';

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
    const [last, late] = [passed, lateForEffect].map((some) => lastAbove(some, index)?.path);
    // An import loads at the last of the lifted statements, and a `require` where it stands.
    const beforeLoads = late?.isImportDeclaration() ? lifted.at(-1) : lateForEffect[0]?.path.node;
    for (const read of last || late ? readsIn(uses, declaring) : []) {
      if (late && isOfEnvironment(read)) watch(read, beforeLoads!, late.node);
      if (last) watch(read, passed[0]!.path.node, last.node);
    }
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
