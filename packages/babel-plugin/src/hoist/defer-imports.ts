// Replaces the markers of a file with hoisted mocks by the loads that belong there.
import type { types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { append } from '../collections';
import { callRuntime, type Compilation, generated, type Hoisting, importerOf } from '../compilation';
import {
  array,
  awaited,
  call,
  declaration,
  declarator,
  dynamicImport,
  identifier,
  keyOf,
  literal,
  member,
  nameOf,
  object,
  statement,
  staticString,
  topLevelBlocks,
} from '../nodes';
import { holdsHelpers } from '../read/compiled-shapes';
import type { Source } from '../read/read-module';
import { isRunner } from '../read/test-runners';

export interface Imports {
  sources: Map<string, Source>;
  /** The paths that other plugins have rewritten. */
  aliases: Map<string, string>;
}

const JSX_RUNTIME = /\/jsx(-dev)?-runtime$|^p?react$/;

const statementsOf = ({ program }: Compilation): t.Statement[] =>
  topLevelBlocks(program.node)
    .toReversed()
    .flatMap((block) => block.body);

function callIn(node: t.Statement): t.CallExpression | undefined {
  return node.type === 'ExpressionStatement' && node.expression.type === 'CallExpression'
    ? node.expression
    : undefined;
}

export function markedStep(compilation: Compilation, node: t.Statement): number | undefined {
  const marker = callIn(node);
  const isMarker = compilation.t.isIdentifier(marker?.callee, { name: generated(compilation, 'load').name });
  return isMarker ? (marker!.arguments[0] as t.NumericLiteral).value : undefined;
}

function namesInLiftedCode(compilation: Compilation, { lastStep }: Hoisting): Set<string> {
  const body = statementsOf(compilation);
  const end = body.findIndex((node) => markedStep(compilation, node) === lastStep);
  const names = new Set<string>();
  body.forEach((node, index) => {
    if (node.type === 'ImportDeclaration' || (index > end && node.type !== 'FunctionDeclaration')) return;
    compilation.t.traverseFast(node, (inner) => void (inner.type === 'Identifier' && names.add(inner.name)));
  });
  return names;
}

/** Sets the step of each import that waits for the mocks. The others stay static. */
export function assignSteps(compilation: Compilation, sources: Iterable<Source>): void {
  const { hoisting } = compilation;
  if (!hoisting) return;
  const lifted = namesInLiftedCode(compilation, hoisting);
  const written = new Map([...hoisting.steps].map(([{ name }, step]) => [name, step]));
  for (const source of sources) {
    const { specifier, declarations } = source;
    if (isOurs(specifier) || isRunner(specifier) || holdsHelpers(specifier)) continue;
    if (declarations.length === 0 || source.onlyTypes) continue;
    const steps = [...source.locals.keys()].map((local) => {
      if (written.has(local) || !lifted.has(local)) return written.get(local) ?? hoisting.lastStep;
      return JSX_RUNTIME.test(specifier) ? (hoisting.jsxStep ?? hoisting.lastStep) : -1;
    });
    const step = steps.reduce((a, b) => Math.min(a, b), hoisting.lastStep);
    if (step >= 0) source.step = step;
  }
}

function fillMarkers(
  compilation: Compilation,
  loads: Map<number, t.Statement[]>,
  removed: Set<t.Node>,
): void {
  for (const block of topLevelBlocks(compilation.program.node)) {
    block.body = block.body.flatMap((each) => {
      const step = markedStep(compilation, each);
      if (step === undefined) return removed.has(each) ? [] : [each];
      // Functions outside the block must see what is declared in it.
      return (loads.get(step) ?? []).map((load) =>
        block.type !== 'Program' && load.type === 'VariableDeclaration' ? { ...load, kind: 'var' } : load,
      );
    });
  }
}

function importLater(compilation: Compilation, source: Source): t.ArrowFunctionExpression {
  const attributes = source.attributes.map(({ key, value }) => [nameOf(key), literal(value.value)]);
  const options =
    attributes.length > 0 ? object({ with: object(Object.fromEntries(attributes)) }) : undefined;
  const body = dynamicImport(compilation.target.importExpressions, literal(source.specifier), options);
  return { type: 'ArrowFunctionExpression', params: [], body, expression: true, async: false };
}

function requireLater({ t: types }: Compilation, specifier: string): t.Expression {
  const body = types.blockStatement([statement(call(identifier('require'), literal(specifier)))]);
  return types.functionExpression(null, [], body);
}

/** A bundle loads the real modules of a file's mocks first. The runtime names what was meant to come before them. */
function warningsOfBundle(compilation: Compilation): t.Statement[] {
  const { callbackUsesGlobals, lateImports, paths } = compilation.hoisting!;
  const late = [...(callbackUsesGlobals && paths.length > 0 ? [null] : []), ...lateImports];
  return late.map((path) =>
    statement(callRuntime(compilation, 'warnOfLateCode', importerOf(compilation), literal(path))),
  );
}

/**
 * The loads by step, which start with the call that runs the imports for effects. Other plugins may have dropped some.
 */
function startLoads(
  compilation: Compilation,
  { sources, aliases }: Imports,
  isNative: boolean,
): Map<number, t.Statement[]> {
  if (compilation.target.linksApiPaths) return new Map([[0, warningsOfBundle(compilation)]]);
  const { effects } = compilation.hoisting!;
  if (!effects) return new Map();
  const finalPath = (path: string): string => aliases.get(path) ?? path;
  const isRequired = (path: string): boolean =>
    compilation.dependencies.some((each) => each.specifier === path);
  const awaits = isNative && effects.loads.some(({ specifier }) => sources.has(finalPath(specifier)));
  const loads = effects.loads.flatMap(({ specifier, isForEffect }) => {
    const path = finalPath(specifier);
    const source = sources.get(path);
    if (source ? source.onlyTypes : awaits || !isRequired(path)) return [];
    const start = awaits ? importLater(compilation, source!) : requireLater(compilation, path);
    return [object({ path: literal(path), start: isForEffect ? start : undefined })];
  });
  const mocked = array(effects.mocked.map((path) => literal(finalPath(path))));
  const args = [importerOf(compilation), literal(effects.step), array(loads), mocked];
  const loading = callRuntime(compilation, awaits ? 'importFirst' : 'requireFirst', ...args);
  return new Map([[effects.step, [statement(awaits ? awaited(loading) : loading)]]]);
}

/**
 * import { a } from './a.js'
 * →  const _ls_ns1 = (await _ls.load(_ls_1, ['a'], () => import('./a.js'))).exports, a = _ls_ns1.a
 */
function awaitImport(compilation: Compilation, source: Source): t.Statement {
  const thunk = importLater(compilation, source);
  const names = source.checked.flatMap((local) => source.locals.get(local) ?? []).map(literal);
  const load = callRuntime(compilation, 'load', source.link, array(names), thunk);
  const loc = source.declarations[0]?.loc;
  thunk.body.loc = (load.callee as t.MemberExpression).property.loc = loc;

  // The user's names stay declared for assignments, JSX pragmas and eval. Reads go to the namespace.
  const locals = [...source.locals].map(([local, name]) =>
    declarator(identifier(local), name === null ? source.namespace : member(source.namespace, name)),
  );
  return {
    ...declaration('const', [declarator(source.namespace, member(awaited(load), 'exports')), ...locals]),
    loc,
  };
}

export function deferImports(compilation: Compilation, imports: Imports): void {
  const loads = startLoads(compilation, imports, true);
  const removed = new Set<t.Node>();
  for (const source of imports.sources.values()) {
    if (source.step === undefined) continue;
    append(loads, source.step, awaitImport(compilation, source));
    for (const each of source.declarations) removed.add(each);
  }
  statementsOf(compilation).forEach((node) => {
    const callee = callIn(node)?.callee;
    const isOurCall =
      callee?.type === 'MemberExpression' &&
      compilation.t.isIdentifier(callee.object, { name: compilation.prefix });
    if (!isOurCall || keyOf(callee) !== 'settle') return;
    const step = callIn(node)!.arguments[1] as t.NumericLiteral;
    if (compilation.hoisting!.waits.has(step.value)) Object.assign(node, statement(awaited(callIn(node)!)));
  });
  fillMarkers(compilation, loads, removed);
}

/** `header` is what the CommonJS transform put on top. Each `require` in it takes the statements after it along. */
export function deferRequires(compilation: Compilation, imports: Imports, header: t.Statement[]): void {
  const loads = startLoads(compilation, imports, false);
  const removed = new Set<t.Node>();
  let step: number | undefined;
  for (const node of header.filter((each) => each.type !== 'FunctionDeclaration')) {
    compilation.t.traverseFast(node, (inner) => {
      if (inner.type !== 'CallExpression' || !compilation.t.isIdentifier(inner.callee, { name: 'require' }))
        return;
      const source = imports.sources.get(staticString(inner.arguments[0]) ?? '');
      // Unlike `export … from` in native ESM, its `require` can wait.
      step = source?.declarations.length === 0 ? compilation.hoisting!.lastStep : source?.step;
    });
    if (step === undefined) continue;
    append(loads, step, node);
    removed.add(node);
  }
  fillMarkers(compilation, loads, removed);
}
