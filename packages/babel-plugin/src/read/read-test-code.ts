// Tells what a file does for tests as it loads. Where test files share a process, the runtime decides from this which
// helpers must run again for each of them, and whether a file without tests is a set-up file.
import type { NodePath, types as t } from '@babel/core';
import { isOurs, type Outline } from '@liveseam/protocol';
import { runsAtLoad } from './find-references';
import { isGlobal, originOf } from './origins';
import { isRunner } from './specifiers';

type TestCode = Pick<
  Outline,
  'declaresTests' | 'mayDeclareTests' | 'setsGlobals' | 'makesFakes' | 'addsHooks'
>;

const MAY_BE_TEST_CODE =
  /\b([fx]?(describe|it|context)|test|suite|specify|vi|vitest|liveseam|sinon|(before|after|around)(Each|All))\b/;
const DECLARES_TESTS = /^([fx]?(describe|it|test|context)|suite|specify)(\.(only|skip|each|concurrent))*$/;
const MAKES_FAKE = /^(vi|vitest|jest|mock)\.fn$/;
/**
 * Vitest's hooks, and tools such as `vi.stubEnv`. Not `test.extend`, whose fixtures may be meant for a whole worker.
 */
const SERVES_ONE_FILE = /^(vi|vitest)\.\w+$|^(\w+\.)?(before|after|around)(Each|All)$/;

/** The module and the dotted name of what an expression refers to. The module is undefined for a global. */
function nameOf({ node, scope }: NodePath): { module?: string; name?: string } {
  const origin = originOf(node, scope);
  return { module: origin?.module, name: origin?.steps.filter((step) => step !== 'default').join('.') };
}

function isTestFunction(path: NodePath): boolean {
  const { module = '', name } = nameOf(path);
  return name !== undefined && (DECLARES_TESTS.test(name) || (name === '' && isRunner(module)));
}

function classify(call: NodePath<t.CallExpression>): keyof TestCode | undefined {
  // A callback may run at once, as that of `forEach` does. Any other function runs only if someone calls it.
  const runsLater = (outer: NodePath): boolean => outer.isFunction() && outer.listKey !== 'arguments';
  if (isTestFunction(call.get('callee')))
    return call.findParent(runsLater) ? 'mayDeclareTests' : 'declaresTests';
  const { module, name } = nameOf(call.get('callee'));
  if (name === undefined || !runsAtLoad(call)) return undefined;
  if (module === undefined || isRunner(module))
    return MAKES_FAKE.test(name) ? 'makesFakes' : SERVES_ONE_FILE.test(name) ? 'addsHooks' : undefined;
  // With an object and a key, Sinon replaces a method, which it refuses to do twice.
  const isSinons = module === 'sinon' && /^(stub|spy|fake)\b/.test(name) && call.node.arguments.length < 2;
  return isSinons || (isOurs(module) && /^(fn|automock)$/.test(name)) ? 'makesFakes' : undefined;
}

export function readTestCode(program: NodePath<t.Program>, source: string | undefined): TestCode {
  const found: TestCode = {};
  if (source && !MAY_BE_TEST_CODE.test(source)) return found;
  program.traverse({
    AssignmentExpression(path) {
      const left = path.get('left');
      if (
        left.isMemberExpression() &&
        isGlobal(originOf(left.node.object, left.scope), /^$/) &&
        runsAtLoad(path)
      )
        found.setsGlobals = true;
    },
    ConditionalExpression(path) {
      if ([path.get('consequent'), path.get('alternate')].some(isTestFunction)) found.mayDeclareTests = true;
    },
    CallExpression(path) {
      const kind = classify(path);
      if (kind) found[kind] = true;
      if (kind === 'declaresTests') path.skip();
    },
  });
  return found;
}
