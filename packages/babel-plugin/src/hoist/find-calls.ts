// Finds the calls of `mock` and `unmock` that a top-level statement has hoisted. All others apply in place.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { type Compilation, errorAt } from '../compilation';
import { isImportCall, isWrapper, memberName } from '../nodes';
import { runsAtLoad } from '../read/find-references';
import { isRequire, originOf } from '../read/origins';
import type { ApiCalls } from '../read/recognise-api';
import { jestMockChain } from './adopt-jest';
import { type Call, isCall, isCheck, makesMock } from './read-calls';

/** The expressions that a statement is there for: `x` in `x;`, `await x;` and `const handle = x;`. */
function subjectsOf(path: NodePath): NodePath[] {
  const inside = (key: string): NodePath[] => [path.get(key)].flat().flatMap(subjectsOf);
  if (!path.node) return [];
  if (path.isExportNamedDeclaration()) return inside('declaration');
  if (path.isVariableDeclaration()) return path.node.kind.includes('using') ? [] : inside('declarations');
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

const isDisposing = (path: NodePath): boolean =>
  path.isVariableDeclaration() && path.node.kind.includes('using');

/** The expressions that run with a statement, each after its parts. */
function expressionsIn(subject: NodePath): NodePath[] {
  const found: NodePath[] = [];
  subject.traverse({
    Function: (inner) => inner.skip(),
    Expression: { exit: (inner) => void found.push(inner) },
  });
  return found.filter(runsAtLoad);
}

/** What a compiler to ES5 writes for `for…of`. */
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
 * A loop, `try`, `switch` or block may be a sequence that must keep its order, as `for (…) { mock(…); await import(…) }`
 * is. That is so if it declares a test, or goes on to other code after its last mock.
 */
function isSequence(subject: NodePath, api: ApiCalls): boolean {
  const all = expressionsIn(subject);
  const lastCall = (kind: string): NodePath | undefined =>
    all.findLast(({ node }) => api.get(node as t.CallExpression)?.kind === kind);
  const last = lastCall('mock') ?? lastCall('unmock');
  const isTest = (path: NodePath): boolean =>
    isCall(path) && isCheck(path) && originOf(path.node.callee, path.scope)!.steps[0] !== 'console';
  const following = all.slice(all.indexOf(last!) + 1).filter((path) => !last?.isDescendant(path));
  return all.some(isTest) || following.some(mayMeetMock);
}

/** A hoisted factory runs once its loop has ended, when a variable that all rounds share has its last value. */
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
    .filter((inner): inner is Call => isMockCall(inner, api) && !inner.findParent(isDisposing));
  calls.forEach(refuseSharedVariables);
  return calls;
}
