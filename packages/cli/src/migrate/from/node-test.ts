// node:test's `mock.module`, at the top level of a test file.
import type { NodePath } from '@babel/core';
import { keyOf } from '@liveseam/babel-plugin/nodes';
import { argumentsOf, type Conversion, type Edit, leave, plan } from '../conversion';
import { loadsOf } from '../project/surroundings';
import { optionForExtraKeys, optionForMissingKeys } from '../read/shape';
import { callsOfMethods, type SourceFile } from '../read/source-file';
import { immediateParts, membersOf, valueOfMember } from '../read/syntax';
import { checkStartIsQuiet, hasInertVariables, isInert } from '../read/timing';
import type { Tool, Use } from '../read/tools';
import {
  checkNothingLoadsBefore,
  checkStandsAlone,
  type ModuleCall,
  readModuleCall,
  readRunnerFile,
  type RunnerFile,
} from './runner-file';

export const NODE_TEST: Tool = { module: /^node:test$/ };

/** `{ namedExports: { a } }` becomes `() => ({ a })`, and `{ defaultExport: b }` becomes `() => ({ default: b })`. */
function convert(runnerFile: RunnerFile, each: ModuleCall, isReset: boolean): Edit {
  const [{ call }, module] = [each, checkStandsAlone(runnerFile, each)];
  if (isReset) leave("the tracker's reset() or restoreAll() ends it, and would not end ours");
  checkNothingLoadsBefore(runnerFile, call, module);
  const [, options = leave('it has no exports')] = argumentsOf(call, 2);
  const [[key, member] = [], other] = membersOf(options) ?? [];
  // Node copies the exports once, where Liveseam would see a later change to an object in a variable, or to a getter.
  const named = /^(namedExports|exports)$/.test(key ?? '') ? membersOf(valueOfMember(member!)) : undefined;
  const isLive =
    immediateParts(options).some((part) => part.isAwaitExpression()) ||
    [...(named?.values() ?? [])].some((it) => it.isObjectMethod({ kind: 'get' }));
  if (other || isLive || (named ? named.has('default') : key !== 'defaultExport'))
    leave('it has more than named exports, or more than a default export, written out in the call');
  if (!hasInertVariables(call) || !isInert(options)) checkStartIsQuiet(runnerFile.start, call);

  const shape = { keys: named ? [...named.keys()] : ['default'], isKnown: true };
  const loads = loadsOf(module, runnerFile.around.files);
  const checks = {
    ...optionForExtraKeys(module, 'import', shape),
    ...optionForMissingKeys(module, shape, loads),
  };
  return (editor) => {
    const { start, end } = valueOfMember(member!).node;
    editor.rename(call, 'mock');
    editor.replaceRange(options.node.start!, start!, named ? '() => (' : '() => ({ default: ');
    editor.replaceRange(end!, options.node.end!, named ? ')' : ' })');
    editor.endArguments(options, checks);
  };
}

export function fromNodeTest(file: SourceFile, uses: Use[]): Conversion[] {
  // Besides the module's own tracker, there is that of each test: `t.mock.module()`.
  const isOnTracker = (call: NodePath): boolean =>
    uses.some((use) => use.call === call) || keyOf((call.get('callee.object') as NodePath).node) === 'mock';
  const calls =
    uses.length > 0
      ? callsOfMethods(file, 'module')
          .filter(isOnTracker)
          .map((call) => readModuleCall(file, call, 'mock.module'))
      : [];
  const runnerFile = calls.length > 0 ? readRunnerFile(file, calls) : undefined;
  const isReset = uses.some(({ member }) => /mock\.(reset|restoreAll)$/.test(member));
  // One mock of Node's takes over `require`, and then ours no longer reach packages. So they go together.
  return calls.map((each) =>
    plan({ path: each.call, name: each.name, tie: NODE_TEST }, () => convert(runnerFile!, each, isReset)),
  );
}
