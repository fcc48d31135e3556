// What kind of function a call is of, and when a function that is handed to it runs. Each name in this file is one that
// the language, a runner or a library has given. What the user calls a variable does not count.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { memberName, outermost, unwrap } from '../nodes';
import { CALL, isGlobal, type Origin, originOf, type Variable } from '../read/origins';
import { isRunner } from '../read/test-runners';

export type Call = NodePath<t.CallExpression>;

const CHECKING_GLOBALS =
  /^([fx]?(describe|it|test|context)|suite|specify|bench|(before|after)(All|Each)?|assert|expect|console)$/;
/** Projects hand these on from a module of their own, as after `test.extend()`. */
const CHECKING_EXPORTS = /^(describe|it|test|(before|after)(All|Each)|assert|expect)$/;
const ASSERTION_LIBRARIES =
  /^((node:|power-|uvu\/)?assert(\/strict)?|chai|expect|should|unexpected|(jsr:)?@std\/(assert|expect)\b.*)$/;
/** The parts of runners and assertion libraries that make or change values. */
const MOCKING_TOOLS = /^(vi|vitest|jest|mock|spy|spyOn)$/;
const MOCK_METHODS =
  /^mock((Implementation|(Return|Resolved|Rejected)Value|Throw)(Once)?|ReturnThis|Name|Clear|Reset|Restore)$/;
const PATCHES = /^(spyOn|spy|stub|replace|replaceProperty)$/;
const WRITERS = /^(Object|Reflect)\.(assign|set|deleteProperty|definePropert(y|ies)|setPrototypeOf)$/;
const ITERATES = /^(forEach|map|flatMap|filter|reduce|some|every|from|times|each)$/;

export const isCall = (path: NodePath): path is Call => /^(Call|OptionalCall|New)Expression$/.test(path.type);

const calleeOf = ({ node, scope }: Call): Origin | undefined => originOf(node.callee, scope);

/** A test, a hook or an assertion. These must stay where they are. */
export function isCheck(call: Call): boolean {
  const { module, steps } = calleeOf(call) ?? { steps: [] as string[] };
  const names = steps.slice(0, steps.includes(CALL) ? steps.indexOf(CALL) : undefined);
  const [first = ''] = names;
  if (names.some((name) => MOCKING_TOOLS.test(name))) return false;
  if (module === undefined) return CHECKING_GLOBALS.test(first);
  if (module === 'sinon') return names.includes('assert');
  return isRunner(module) || ASSERTION_LIBRARIES.test(module) || CHECKING_EXPORTS.test(first);
}

/** Such as `stub.mockReturnValue`. */
export const isMockMethod = (node: t.Node): boolean => MOCK_METHODS.test(memberName(node) ?? '');

const lastStep = (call: Call): string => calleeOf(call)?.steps.at(-1) ?? '';

/** Only keeps the functions that it is given, in a mock function. */
export const makesMock = (call: Call): boolean =>
  isMockMethod(call.node.callee) || /^(fn|mocked)$/.test(lastStep(call));

/** Writes to its first argument as an assignment would. */
export const assigns = (call: Call): boolean =>
  isGlobal(calleeOf(call), WRITERS) || (isOurs(calleeOf(call)?.module ?? '') && lastStep(call) === 'replace');

/** Changes its first argument. */
export const patches = (call: Call): boolean => assigns(call) || PATCHES.test(lastStep(call));

/** Gives its first argument, or a part of it. */
export const givesArgument = (call: Call): boolean => patches(call) || lastStep(call) === 'mocked';

/** The parameter that gets an argument, if the call is of a function of this file. */
export function parameterFor(argument: NodePath): NodePath | undefined {
  const callee = unwrap((argument.parent as t.CallExpression).callee);
  const variable = callee.type === 'Identifier' ? argument.scope.getBinding(callee.name) : undefined;
  const declared = variable?.constant ? variable.path : undefined;
  const fn = declared?.isVariableDeclarator() ? (declared.get('init') as NodePath) : declared;
  const parameters = fn?.isFunction() ? fn.get('params') : [];
  return parameters[argument.key as number] ?? parameters.find((each) => each.isRestElement());
}

/** The variables that a parameter, a pattern or a declaration binds. */
export const variablesOf = (target: NodePath): Variable[] =>
  Object.keys(target.getBindingIdentifiers()).flatMap((name) => target.scope.getBinding(name) ?? []);

/** A function that is given to the runner or a timer runs later. One that is given to `forEach` runs at once. */
function runsAtOnce(fn: NodePath): boolean {
  const argument = outermost(fn);
  const call = argument.parentPath!;
  if (!isCall(call)) return false;
  if (argument.key === 'callee') return true;
  if (isCheck(call) || makesMock(call)) return false;
  const method = memberName(call.node.callee);
  if (method !== undefined) return calleeOf(call) === undefined || ITERATES.test(method);
  const parameter = parameterFor(argument);
  const isCalledThere = (read: NodePath): boolean =>
    outermost(read).key === 'callee' && read.getFunctionParent() === parameter!.parentPath;
  return !!parameter && variablesOf(parameter).some((each) => each.referencePaths.some(isCalledThere));
}

/**
 * What must be called or made for the code at `path` to run: the nearest function that does not run at once, or the
 * field of an instance. A check counts too, so that what stands inside one never seems to run with its statement.
 */
export const waitsFor = (path: NodePath): NodePath | null =>
  path.findParent(
    (outer) =>
      (outer.isFunction() && !runsAtOnce(outer)) ||
      (outer.isClassProperty() && !outer.node.static) ||
      (isCall(outer) && isCheck(outer)),
  );

/** Whether a test, a hook or an assertion runs with the code at `path`. */
export function runsCheck(path: NodePath): boolean {
  let isFound = false;
  path.traverse({
    Function: (fn) => (runsAtOnce(fn) ? undefined : fn.skip()),
    CallExpression: (call) => void (isFound ||= isCheck(call)),
  });
  return isFound;
}
