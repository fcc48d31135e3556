// Tells what a file does for tests as it loads. Where test files share a process, the runtime decides from this which
// helpers must run again for each of them, and whether a file without tests is a set-up file.
import type { NodePath, types as t } from '@babel/core';
import { isOurs, type Outline } from '@liveseam/protocol';
import { runsAtLoad } from './find-references';
import { originOf } from './origins';
import { isRunner } from './specifiers';

export type TestCode = Pick<Outline, 'declaresTests' | 'makesFakes' | 'addsHooks'>;

const MAY_BE_TEST_CODE =
  /\b([fx]?(describe|it|context)|test|suite|specify|vi|vitest|liveseam|sinon|(before|after|around)(Each|All))\b/;
const DECLARES_TESTS = /^([fx]?(describe|it|test|context)|suite|specify)(\.(only|skip|each|concurrent))*$/;
const MAKES_FAKE = /^(vi|vitest|jest|mock)\.fn$/;
/**
 * Vitest's hooks, and tools such as `vi.stubEnv`. Not `test.extend`, whose fixtures may be meant for a whole worker.
 */
const SERVES_ONE_FILE = /^(vi|vitest)\.\w+$|^(\w+\.)?(before|after|around)(Each|All)$/;

function classify(call: NodePath<t.CallExpression>): keyof TestCode | undefined {
  const origin = originOf(call.node.callee, call.scope);
  if (!origin) return undefined;
  const { module } = origin;
  const name = origin.steps.filter((step) => step !== 'default').join('.');
  const isRunners = module === undefined || isRunner(module);
  if (DECLARES_TESTS.test(name) || (name === '' && isRunners)) return 'declaresTests';
  if (!runsAtLoad(call)) return undefined;
  if (isRunners)
    return MAKES_FAKE.test(name) ? 'makesFakes' : SERVES_ONE_FILE.test(name) ? 'addsHooks' : undefined;
  // With an object and a key, Sinon replaces a method, which it refuses to do twice.
  const isSinons = module === 'sinon' && /^(stub|spy|fake)\b/.test(name) && call.node.arguments.length < 2;
  return isSinons || (isOurs(module) && /^(fn|automock)$/.test(name)) ? 'makesFakes' : undefined;
}

export function readTestCode(program: NodePath<t.Program>, source: string | undefined): TestCode {
  const found: TestCode = {};
  if (source && !MAY_BE_TEST_CODE.test(source)) return found;
  program.traverse({
    // A callback may run at once, as that of `forEach` does. Any other function only declares tests for its callers.
    Function: (path) => void (path.listKey === 'arguments' || path.skip()),
    CallExpression(path) {
      const kind = classify(path);
      if (kind) found[kind] = true;
      if (kind === 'declaresTests') path.skip();
    },
  });
  return found;
}
