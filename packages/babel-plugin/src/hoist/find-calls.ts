// Finds the calls of `mock` and `unmock` that a top-level statement has hoisted. All others apply in place.
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, errorAt } from '../compilation';
import { isImportCall, isWrapper } from '../nodes';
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

/** The calls that run with a statement, in the order in which their arguments are complete. */
function callsIn(subject: NodePath): NodePath[] {
  const calls: NodePath[] = [];
  subject.traverse({
    Function: (inner) => inner.skip(),
    exit: (inner) => void ((isCall(inner) || isImportCall(inner.node)) && calls.push(inner)),
  });
  return calls.filter(runsAtLoad);
}

/**
 * A loop, `try`, `switch` or block may be a sequence that must keep its order, as `for (…) { mock(…); await import(…) }`
 * is. That is so if it declares a test, or runs other code after its last mock.
 */
function isSequence(subject: NodePath, api: ApiCalls): boolean {
  const calls = callsIn(subject);
  const lastMock = calls.findLastIndex(({ node }) => api.get(node as t.CallExpression)?.kind === 'mock');
  return calls.some((path, index) => {
    if (!isCall(path) || isImportCall(path.node)) return index > lastMock;
    const origin = originOf(path.node.callee, path.scope);
    const isGlobal = origin !== undefined && origin.module === undefined && !isRequire(origin);
    if (isCheck(path)) return !isGlobal || origin.steps[0] !== 'console';
    const takesHandle = calls[lastMock]?.isDescendant(path);
    return index > lastMock && !isGlobal && !takesHandle && !makesMock(path) && !isMockCall(path, api);
  });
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
    .flatMap(callsIn)
    .filter((inner): inner is Call => isMockCall(inner, api) && !inner.findParent(isDisposing));
  calls.forEach(refuseSharedVariables);
  return calls;
}
