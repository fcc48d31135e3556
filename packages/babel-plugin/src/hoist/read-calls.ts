// Classifies calls: which declare tests, which make mock functions, which change their arguments, which set environment
// variables, and when a callback runs. The names here are those of the language, a runner or a library, found through
// `originOf`, so it does not matter what the user calls a variable.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { expressionOf, memberName, outermost, unwrap } from '../nodes';
import { CALL, isGlobal, type Origin, originOf, type Variable } from '../read/origins';
import { isRunner } from '../read/specifiers';
import type { Use } from './units';

export type Call = NodePath<t.CallExpression>;

const TESTING_GLOBALS =
  /^([fx]?(describe|it|test|context)|suite|specify|bench|(before|after)(All|Each)?|assert|expect|console)$/;
/** These count from any module, because projects re-export them, for example after `test.extend()`. */
const TESTING_EXPORTS = /^(describe|it|test|(before|after)(All|Each)|assert|expect)$/;
const ASSERTION_LIBRARIES =
  /^((node:|power-|uvu\/)?assert(\/strict)?|chai|expect|should|unexpected|(jsr:)?@std\/(assert|expect)\b.*)$/;
/** The parts of runners and assertion libraries that make or change values, and so may be hoisted. */
const MOCKING_TOOLS = /^(vi|vitest|jest|mock|spy|spyOn)$/;
const MOCK_METHODS =
  /^mock((Implementation|(Return|Resolved|Rejected)Value|Throw)(Once)?|ReturnThis|Name|Clear|Reset|Restore)$/;
const PATCHES = /^(spyOn|spy|stub|replace|replaceProperty)$/;
const WRITERS = /^(Object|Reflect)\.(assign|set|deleteProperty|definePropert(y|ies)|setPrototypeOf)$/;
const DOTENV_PACKAGES = /^(dotenv(-\w+)?|@dotenvx\/dotenvx)$/;
const ITERATES = /^(forEach|map|flatMap|filter|reduce|some|every|from|times|each)$/;

export const isCall = (path: NodePath): path is Call => /^(Call|OptionalCall|New)Expression$/.test(path.type);

const calleeOf = ({ node, scope }: Call): Origin | undefined => originOf(node.callee, scope);

/** Whether a call is a test, a hook, an assertion or a `console` call. These are never hoisted. */
export function isTestCall(call: Call): boolean {
  const { module, steps } = calleeOf(call) ?? { steps: [] as string[] };
  const names = steps.slice(0, steps.includes(CALL) ? steps.indexOf(CALL) : undefined);
  const [first = ''] = names;
  if (names.some((name) => MOCKING_TOOLS.test(name))) return false;
  if (module === undefined) return TESTING_GLOBALS.test(first);
  if (module === 'sinon') return names.includes('assert');
  return isRunner(module) || ASSERTION_LIBRARIES.test(module) || TESTING_EXPORTS.test(first);
}

/** Whether a node is a method of a mock function, such as `stub.mockReturnValue`. */
export const isMockMethod = (node: t.Node): boolean => MOCK_METHODS.test(memberName(node) ?? '');

const lastStep = (call: Call): string => calleeOf(call)?.steps.at(-1) ?? '';

/**
 * Whether a call is like `fn(callback)` or `stub.mockImplementation(callback)`, which store a callback and do not run
 * it.
 */
export const makesMock = (call: Call): boolean =>
  isMockMethod(call.node.callee) || /^(fn|mocked)$/.test(lastStep(call));

/** Whether a call writes to its first argument as an assignment would, like `Object.assign`. */
export const assigns = (call: Call): boolean =>
  isGlobal(calleeOf(call), WRITERS) || (isOurs(calleeOf(call)?.module ?? '') && lastStep(call) === 'replace');

/** Whether a call changes its first argument, like `Object.assign` or `spyOn`. */
export const patches = (call: Call): boolean => assigns(call) || PATCHES.test(lastStep(call));

/** Whether a call returns its first argument or a part of it, like `Object.assign`, `spyOn` or `mocked`. */
export const returnsArgument = (call: Call): boolean => patches(call) || lastStep(call) === 'mocked';

/** The parameter that receives an argument, if the called function is declared in this file. */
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

/**
 * Whether a function runs with the code around it. A callback of `forEach` does, and one of a test or a timer does not.
 */
function runsAtOnce(fn: NodePath): boolean {
  const argument = outermost(fn);
  const call = argument.parentPath!;
  if (!isCall(call)) return false;
  if (argument.key === 'callee') return true;
  if (isTestCall(call) || makesMock(call)) return false;
  const method = memberName(call.node.callee);
  if (method !== undefined) return calleeOf(call) === undefined || ITERATES.test(method);
  const parameter = parameterFor(argument);
  const isCalledThere = (read: NodePath): boolean =>
    outermost(read).key === 'callee' && read.getFunctionParent() === parameter!.parentPath;
  return !!parameter && variablesOf(parameter).some((each) => each.referencePaths.some(isCalledThere));
}

/**
 * The nearest enclosing code that does not run with its statement: a function that runs later, or an instance field. A
 * test or an assertion counts too, so that what happens inside one is never a reason to hoist it.
 */
export const deferringParent = (path: NodePath): NodePath | null =>
  path.findParent(
    (outer) =>
      (outer.isFunction() && !runsAtOnce(outer)) ||
      (outer.isClassProperty() && !outer.node.static) ||
      (isCall(outer) && isTestCall(outer)),
  );

/** Whether a test, a hook or an assertion runs with the code at `path`. */
export function runsTestCall(path: NodePath): boolean {
  let isFound = false;
  path.traverse({
    Function: (fn) => (runsAtOnce(fn) ? undefined : fn.skip()),
    CallExpression: (call) => void (isFound ||= isTestCall(call)),
  });
  return isFound;
}

/** The keys that lead from `process` (the global or the built-in module) to a value. Undefined for any other value. */
function stepsFromProcess({ module, steps }: Origin = { module: '', steps: [] }): string[] | undefined {
  if (module === undefined) return steps[0] === 'process' ? steps.slice(1) : undefined;
  return /^(node:)?process$/.test(module) ? steps.filter((step) => step !== 'default') : undefined;
}

/**
 * For a use that may reach environment variables, how far it already is on the way to them: `[]` for `process` or
 * `import.meta`, and `['env']` for `env` after `const { env } = process`. Undefined for any other use.
 */
export function keysTowardsEnv({ name, path }: Use): string[] | undefined {
  if (name === 'import.meta' || path.isStatement()) return [];
  const steps = stepsFromProcess(originOf(path.node, path.scope));
  return steps?.length === 0 || steps?.join() === 'env' ? steps : undefined;
}

/** Whether a statement sets environment variables, as `dotenv.config()` and `process.loadEnvFile()` do. */
export function setsEnvVariables({ node, scope }: NodePath): boolean {
  const value = expressionOf(node) ?? (node as t.VariableDeclaration).declarations?.[0]?.init;
  const origin = value && originOf(value, scope);
  if (!origin?.steps.includes(CALL)) return false;
  const isOfLoader = DOTENV_PACKAGES.test(origin.module ?? '') && !origin.steps.includes('parse');
  return isOfLoader || stepsFromProcess(origin)?.[0] === 'loadEnvFile';
}
