// Finds the calls that are hoisted: `mock` and `unmock` at the top level, also under a condition, and `hoisted`. Any
// other mock applies in place, when its call runs.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { type Compilation, errorAt, generated } from '../compilation';
import {
  innermost,
  isImportCall,
  isUsing,
  isWrapper,
  keyOf,
  memberName,
  pathsOutsideFunctions,
  staticString,
  unwrap,
} from '../nodes';
import { runsAtLoad } from '../read/find-references';
import { isRequire, originOf } from '../read/origins';
import type { ApiCalls } from '../read/recognise-api';
import { jestMockChain } from './adopt-jest';
import { type Call, isCall, isTestCall, makesMock } from './read-calls';
import { readUses } from './read-statements';
import type { HoistedCall, Unit } from './units';

/**
 * The main expressions of a statement: `x` in `x;`, `await x;` and `const handle = x;`. A compound statement is its
 * own.
 */
function subjectsOf(path: NodePath): NodePath[] {
  const inside = (key: string): NodePath[] => [path.get(key)].flat().flatMap(subjectsOf);
  if (!path.node) return [];
  if (path.isExportNamedDeclaration()) return inside('declaration');
  if (path.isVariableDeclaration()) return isUsing(path.node) ? [] : inside('declarations');
  if (path.isVariableDeclarator()) return inside('init');
  if (path.isAwaitExpression() || path.isUnaryExpression()) return inside('argument');
  return path.isExpressionStatement() || isWrapper(path.node) ? inside('expression') : [path];
}

const isMockCall = (path: NodePath, api: ApiCalls): path is Call =>
  (api.get(path.node as t.CallExpression)?.kind ?? 'hoisted') !== 'hoisted';

export const plainCallsIn = (compilation: Compilation, path: NodePath, api: ApiCalls): Call[] =>
  subjectsOf(path).flatMap((subject) =>
    isMockCall(subject, api) ? [subject] : jestMockChain(compilation, subject),
  );

/** The expressions that run with a statement, in order of evaluation. */
const expressionsIn = (subject: NodePath): NodePath[] =>
  pathsOutsideFunctions(subject).filter((path) => path.isExpression() && runsAtLoad(path));

/** A `for…of` that was compiled to ES5 calls these methods. They are not the user's code. */
const STEPS_OF_ITERATOR = /^(next|call)$/;

/** Whether an expression loads or reads another module, or calls a function that may. */
function mayMeetMock(path: NodePath): boolean {
  const origin = originOf(isCall(path) ? path.node.callee : path.node, path.scope);
  if (origin?.module !== undefined) return !isOurs(origin.module);
  if (isImportCall(path.node)) return true;
  if (!isCall(path)) return false;
  const isGlobal = origin !== undefined && !isRequire(origin);
  return !isGlobal && !makesMock(path) && !STEPS_OF_ITERATOR.test(memberName(path.node.callee) ?? '');
}

/**
 * Whether a loop, `try`, `switch` or block depends on its mocks applying in place, as `for (…) { mock(…); await
 * import(…) }` does. It does if it declares a test, or if code that may use a mock follows its last mock.
 */
function isSequence(subject: NodePath, api: ApiCalls): boolean {
  const all = expressionsIn(subject);
  const lastCall = (kind: string): NodePath | undefined =>
    all.findLast(({ node }) => api.get(node as t.CallExpression)?.kind === kind);
  const last = lastCall('mock') ?? lastCall('unmock');
  const isTest = (path: NodePath): boolean =>
    isCall(path) && isTestCall(path) && originOf(path.node.callee, path.scope)!.steps[0] !== 'console';
  const following = all.slice(all.indexOf(last!) + 1).filter((path) => !last?.isDescendant(path));
  return all.some(isTest) || following.some(mayMeetMock);
}

/** A hoisted factory runs after its loop has ended, when a variable that all iterations share has its last value. */
function refuseSharedVariables(call: Call): void {
  const loop = call.findParent((outer) => outer.isLoop());
  const isSetInLoop = (path: NodePath): boolean =>
    (path === loop || path.isDescendant(loop!)) && runsAtLoad(path);
  if (!loop) return;
  call.traverse({
    Identifier(path) {
      const variable = path.isReferencedIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
      if (!variable || isSetInLoop(variable.scope.path) || path.getFunctionParent()?.parentPath !== call)
        return;
      if (![variable.path, ...variable.constantViolations].some(isSetInLoop)) return;
      const problem = `This factory runs after its loop, so it would get the last value of "${variable.identifier.name}".`;
      throw errorAt(path, 'CANNOT_HOIST', `${problem} Copy the value to a "const" inside the loop.`);
    },
  });
}

function holdsMocksUnderCondition(subject: NodePath, api: ApiCalls): boolean {
  if (subject.isIfStatement() || subject.isLogicalExpression() || subject.isConditionalExpression())
    return true;
  const isCompound = subject.isLoop() || /^(Try|Switch|Block|Labeled)Statement$/.test(subject.type);
  return isCompound && !isSequence(subject, api);
}

/**
 * The mocks that run with a top-level `if`, `&&`, `? :`, loop, `try` or `switch`. With `using`, a mock is meant to end
 * with its block.
 */
export function conditionalCallsIn(path: NodePath, api: ApiCalls): Call[] {
  const calls = subjectsOf(path)
    .filter((subject) => holdsMocksUnderCondition(subject, api))
    .flatMap(expressionsIn)
    .filter(
      (inner): inner is Call => isMockCall(inner, api) && !inner.findParent(({ node }) => isUsing(node)),
    );
  calls.forEach(refuseSharedVariables);
  return calls;
}

function describe(unit: Unit, path: Call, api: ApiCalls, isConditional = false): HoistedCall {
  const kind = api.get(path.node)?.kind ?? (keyOf(path.node.callee) === 'unmock' ? 'unmock' : 'jest');
  const factoryIndex = kind === 'hoisted' ? 0 : 1;
  const uses = path
    .get('arguments')
    .flatMap((each, index) => readUses(innermost(each), index === factoryIndex));
  const specifier = staticString(path.node.arguments[0]);
  return { unit, index: unit.index, call: path, kind, specifier, uses, isConditional };
}

/**
 * A statement's hoisted mocks. This also removes their callees and factories from the statement's `uses`, because
 * declaring a mock needs neither.
 */
export function mocksIn(compilation: Compilation, unit: Unit, api: ApiCalls): HoistedCall[] {
  const calls = [
    ...plainCallsIn(compilation, unit.path, api).map((path) => describe(unit, path, api)),
    ...conditionalCallsIn(unit.path, api).map((path) => describe(unit, path, api, true)),
  ];
  if (calls.length === 0) return calls;
  const callees = calls.filter(({ kind }) => kind !== 'jest').map(({ call }) => call.node.callee);
  const args = calls.flatMap(({ call }) => call.node.arguments).map(unwrap);
  const unneeded = new Set<t.Node>([...callees, ...args.filter((each) => compilation.t.isFunction(each))]);
  const jest = generated(compilation, 'jest').name;
  unit.uses = unit.uses.filter(
    ({ name, path }) => name !== jest && !path.find(({ node }) => unneeded.has(node)),
  );
  return calls;
}

/** A statement's calls of `hoisted`. */
export const callbacksIn = (unit: Unit, api: ApiCalls): HoistedCall[] =>
  pathsOutsideFunctions(unit.path)
    .filter(({ node }) => api.get(node as t.CallExpression)?.kind === 'hoisted')
    .map((path) => describe(unit, path as Call, api));
