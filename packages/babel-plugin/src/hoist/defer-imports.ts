// In a file with hoisted mocks, imports must wait for those mocks. This gives each import its step, and replaces the
// markers that hoist-mocks.ts left, `_ls_load(step)`, with the code that loads the imports of that step.
import type { types as t } from '@babel/core';
import { append, group } from '../collections';
import {
  callForFile,
  callRuntime,
  type Compilation,
  finalPath,
  generated,
  type Hoisting,
  namesIn,
  requireCallsIn,
} from '../compilation';
import {
  awaited,
  call,
  calledName,
  declaration,
  declarator,
  dynamicImport,
  expressionOf,
  identifier,
  member,
  nameOf,
  object,
  statement,
  staticString,
  topLevelBlocks,
} from '../nodes';
import type { FileTables } from '../read/read-file';
import { exportOf, type Source } from '../read/read-module';
import { holdsHelpers, isApiOrRunner } from '../read/specifiers';
import { setBody } from './split-statements';

/** By step: the statements that replace its marker. */
export type Loads = Map<number, t.Statement[]>;

const JSX_RUNTIME = /\/jsx(-dev)?-runtime$|^p?react$/;

const statementsOf = ({ program }: Compilation): t.Statement[] =>
  topLevelBlocks(program.node)
    .toReversed()
    .flatMap((block) => block.body);

/** The step, if a statement is a marker. */
function markedStep(compilation: Compilation, node: t.Statement): number | undefined {
  const marker = expressionOf(node) as t.CallExpression;
  const isMarker = calledName(marker) === generated(compilation, 'load').name;
  return isMarker ? (marker.arguments[0] as t.NumericLiteral).value : undefined;
}

/** The names in the code above the last marker, and in function declarations, which that code may call. */
function namesInHoistedCode(compilation: Compilation, { lastStep }: Hoisting): Set<string> {
  const body = statementsOf(compilation);
  const end = body.findIndex((node) => markedStep(compilation, node) === lastStep);
  const hoisted = body.filter(({ type }, index) =>
    index > end ? type === 'FunctionDeclaration' : type !== 'ImportDeclaration',
  );
  return new Set(hoisted.flatMap((node) => namesIn(compilation, node)));
}

/** Sets the step of each import that waits for the mocks. The others stay static. */
export function assignSteps(compilation: Compilation, { sources }: FileTables): void {
  const { hoisting } = compilation;
  if (!hoisting) return;
  const usedEarly = namesInHoistedCode(compilation, hoisting);
  const planned = new Map([...hoisting.steps].map(([{ name }, step]) => [name, step]));
  for (const source of sources.values()) {
    const { specifier, declarations, onlyTypes } = source;
    if (isApiOrRunner(specifier) || holdsHelpers(specifier) || declarations.length === 0 || onlyTypes)
      continue;
    const steps = [...source.locals.keys()].map((local) => {
      if (planned.has(local) || !usedEarly.has(local)) return planned.get(local) ?? hoisting.lastStep;
      // Another plugin has added this import for the hoisted code. It stays static, unless it is the JSX runtime.
      return JSX_RUNTIME.test(specifier) ? (hoisting.jsxStep ?? hoisting.lastStep) : -1;
    });
    const step = steps.reduce((a, b) => Math.min(a, b), hoisting.lastStep);
    if (step >= 0) source.step = step;
  }
}

/**
 * Another plugin may put a variable at the top that reads an import, as next/babel does with
 * `var __jsx = React.createElement`. If that import waits for a step, the variable moves to that step too.
 */
export function deferDependentVariables(compilation: Compilation, { bindings }: FileTables): void {
  if (!compilation.hoisting) return;
  const { body } = compilation.program.node;
  const firstMarker = body.findIndex((node) => markedStep(compilation, node) !== undefined);
  const waiting = group(body.slice(0, Math.max(firstMarker, 0)), (node): (number | undefined)[] => {
    const names = node.type === 'VariableDeclaration' ? namesIn(compilation, node) : [];
    const steps = names.flatMap((name) => bindings.get(name)?.source?.step ?? []);
    return steps.length > 0 ? [Math.max(...steps)] : [];
  });
  if (waiting.size === 0) return;
  const moved = new Set([...waiting.values()].flat());
  const withFollowers = (node: t.Statement): t.Statement[] =>
    moved.has(node) ? [] : [node, ...(waiting.get(markedStep(compilation, node)) ?? [])];
  setBody(compilation.program, body.flatMap(withFollowers));
}

function importLater(compilation: Compilation, source: Source): t.ArrowFunctionExpression {
  const attributes = source.attributes.map(({ key, value }) => [nameOf(key), value.value]);
  const options =
    attributes.length > 0 ? object({ with: object(Object.fromEntries(attributes)) }) : undefined;
  const body = dynamicImport(compilation.target.importExpressions, source.specifier, options);
  return { type: 'ArrowFunctionExpression', params: [], body, expression: true, async: false };
}

function requireLater({ t: types }: Compilation, specifier: string): t.Expression {
  const body = types.blockStatement([statement(call(identifier('require'), specifier))]);
  return types.functionExpression(null, [], body);
}

/**
 * Hands the file's first imports to the runtime, which runs those that may go before the factories: see
 * effect-imports.ts.
 */
export function placeEffectsAtRunTime(compilation: Compilation, { sources, format }: FileTables): Loads {
  const { effects } = compilation.hoisting!;
  if (!effects) return new Map();
  const loads = effects.loads.map((each) => ({ ...each, path: finalPath(compilation, each.specifier) }));
  const isRequired = (path: string): boolean =>
    compilation.dependencies.some((each) => each.specifier === path);
  const awaits = format === 'module' && loads.some(({ path }) => sources.has(path));
  const candidates = loads.flatMap(({ path, isForEffect }) => {
    const source = sources.get(path);
    // Another plugin has dropped this import, or a later tool will.
    if (source ? source.onlyTypes : awaits || !isRequired(path)) return [];
    const start = awaits ? importLater(compilation, source!) : requireLater(compilation, path);
    return [object({ path, start: isForEffect ? start : undefined })];
  });
  const mocked = effects.mocked.map((path) => finalPath(compilation, path));
  const loading = callForFile(
    compilation,
    awaits ? 'importFirst' : 'requireFirst',
    effects.step,
    candidates,
    mocked,
  );
  return new Map([[effects.step, [statement(awaits ? awaited(loading) : loading)]]]);
}

/**
 * import { a } from './a.js'
 * →  const _ls_ns1 = (await _ls.load(_ls_1, ['a'], () => import('./a.js'))).exports, a = _ls_ns1.a
 */
function awaitImport(compilation: Compilation, source: Source): t.Statement {
  const thunk = importLater(compilation, source);
  const names = source.checked.flatMap((local) => source.locals.get(local) ?? []);
  const load = callRuntime(compilation, 'load', source.link, names, thunk);
  const loc = source.declarations[0]?.loc;
  thunk.body.loc = (load.callee as t.MemberExpression).property.loc = loc;

  // Reads go through the namespace, but the user's names stay declared for assignments, JSX pragmas and `eval`.
  const locals = [...source.locals].map(([local, name]) =>
    declarator(identifier(local), exportOf(source, name)),
  );
  const namespace = declarator(source.namespace, member(awaited(load), 'exports'));
  return { ...declaration('const', [namespace, ...locals]), loc };
}

/** In an ES module, awaits each `_ls.settle(_ls_file, step)` whose factories may be asynchronous. */
function awaitFactories(compilation: Compilation): void {
  for (const node of statementsOf(compilation)) {
    const settle = expressionOf(node) as t.CallExpression;
    if (calledName(settle) !== `${compilation.prefix}.settle`) continue;
    const step = settle.arguments[1] as t.NumericLiteral;
    if (compilation.hoisting!.waits.has(step.value)) Object.assign(node, statement(awaited(settle)));
  }
}

/** `loads` holds what must run at each step before that step's imports. */
export function deferImports(compilation: Compilation, tables: FileTables, loads: Loads): void {
  const removed = new Set<t.Node>();
  if (tables.format === 'module') {
    awaitFactories(compilation);
    for (const source of tables.sources.values()) {
      if (source.step === undefined) continue;
      append(loads, source.step, awaitImport(compilation, source));
      for (const each of source.declarations) removed.add(each);
    }
  }
  // Babel's CommonJS transform writes a `require` for each import, followed by the statements that re-export from it.
  // These move together.
  let step: number | undefined;
  for (const node of tables.addedByTransform.filter((each) => each.type !== 'FunctionDeclaration')) {
    for (const { arguments: args } of requireCallsIn(compilation, node)) {
      const source = tables.sources.get(staticString(args[0]) ?? '');
      // A native `export … from` cannot be deferred, but the `require` that it was compiled to can.
      step = source?.declarations.length === 0 ? compilation.hoisting!.lastStep : source?.step;
    }
    if (step === undefined) continue;
    append(loads, step, node);
    removed.add(node);
  }
  for (const block of topLevelBlocks(compilation.program.node)) {
    block.body = block.body.flatMap((node) => {
      const marked = markedStep(compilation, node);
      if (marked === undefined) return removed.has(node) ? [] : [node];
      // Inside the `try` block of a compiled `using`, only a `var` is visible to the functions outside it.
      return (loads.get(marked) ?? []).map((load) =>
        block.type !== 'Program' && load.type === 'VariableDeclaration' ? { ...load, kind: 'var' } : load,
      );
    });
  }
}
