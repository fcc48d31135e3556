// mock-require: its mocks, the calls that end them, and `reRequire`.
import { type Conversion, type Edit, leave, plan } from '../conversion';
import { addStatementsAfter, makeFactoryOf } from '../edit/forms';
import { checkDefaultKey, optionsForAbsence, optionsForShape, shapeOf } from '../read/checks';
import type { Load, SourceFile } from '../read/source-file';
import {
  bindingOf,
  type Call,
  declarerOf,
  immediateParts,
  isTest,
  isTopLevel,
  receiverOf,
  specifierOf,
  statementOf,
} from '../read/syntax';
import { checkEarlierLoads } from '../read/timing';
import type { Tool, Use } from '../read/tools';
import { planUnknownUse, targetOf } from './copies';
import { argumentsOf } from './runner-mocks';

export const MOCK_REQUIRE: Tool = { module: /^mock-require$/ };

interface Suite {
  file: SourceFile;
  mocks: Call[];
  /** What `reRequire` loads. */
  copies: Load[];
  stops: boolean;
}

function convertMock({ file, mocks, copies, stops }: Suite, call: Call): Edit {
  const [path, given] = argumentsOf(call, 2);
  const module = targetOf(file, path) ?? leave('its path is computed. Write it as a string');
  if (!given) leave('it has no exports');
  const isRival = (other: Call): boolean =>
    other !== call && isTopLevel(other) && targetOf(file, other.get('arguments')[0]!)?.key === module.key;
  if (isTopLevel(call) && mocks.some(isRival))
    leave('it would be hoisted, and the file changes this mock more than once as it loads');
  if (immediateParts(given).some((each) => each.isAwaitExpression()))
    leave('its exports await something. Put that in a variable first');
  checkEarlierLoads(file, { call, module, endsWithTest: stops, otherLoads: copies });
  const isSubstitute = specifierOf(given) !== undefined;
  const shape = shapeOf(given);
  checkDefaultKey(file, module, shape);
  return (editor) => {
    editor.rename(call, 'mock');
    if (!isSubstitute) makeFactoryOf(editor, given);
    editor.endArguments(given, {
      ...optionsForAbsence(module, file.path),
      ...(!isSubstitute && optionsForShape(file, module, shape, 'undefined')),
    });
  };
}

/** Under mock-require a module keeps the mock that it has loaded. Under Liveseam it gets the real one back. */
function checkNothingKeepsMock({ file, copies }: Suite, call: Call): void {
  const callback = call.getFunctionParent();
  if (declarerOf(callback)?.startsWith('after')) return;
  const isEarlier = ({ path }: Load): boolean =>
    path.getFunctionParent() === callback && path.node.start! < call.node.start!;
  const isReadLater = ({ path }: Load): boolean => {
    const receiver = receiverOf(path);
    if (!receiver) return !callback || !isTest(callback);
    const variables = Object.keys(receiver.getBindingIdentifiers()).map((name) =>
      path.scope.getBinding(name),
    );
    const isLater = (read: { node: { start?: number | null } }): boolean =>
      read.node.start! > call.node.start!;
    return variables.some((each) =>
      (each ?? bindingOf(receiver))?.referencePaths.some(
        (read) => !isTest(callback) || (isLater(read) && callback!.isAncestor(read)),
      ),
    );
  };
  if (!callback || [...file.loads, ...copies].some((each) => isEarlier(each) && isReadLater(each)))
    leave(
      'a module that has loaded keeps the mock after this, and with Liveseam it would not. Use requireWith(path, mocks)',
    );
}

function convertStop(suite: Suite, call: Call): Edit {
  argumentsOf(call, 1);
  checkNothingKeepsMock(suite, call);
  return (editor) => editor.rename(call, 'unmock');
}

/** `restoreAll()` leaves the hoisted mocks, so each of those gets an `unmock()`. */
function convertStopAll(suite: Suite, call: Call): Edit {
  checkNothingKeepsMock(suite, call);
  const hoisted = suite.mocks.filter(isTopLevel);
  if (hoisted.length > 0 && !statementOf(call) && call.key !== 'body') leave('its result is used');
  return (editor) => {
    editor.rename(call, 'restoreAll');
    const unmocks = hoisted.map(
      (each) => `${editor.api('unmock', call)}(${editor.sourceOf(each.get('arguments')[0]!)})`,
    );
    if (unmocks.length > 0) addStatementsAfter(editor, call, unmocks);
  };
}

export function fromMockRequire(file: SourceFile, uses: Use[]): Conversion[] {
  const callsOf = (name: string): Call[] =>
    uses.flatMap(({ member, call }) => (member === name && call) || []);
  const copies = callsOf('reRequire').map((path) => ({
    path,
    specifier: specifierOf(path.get('arguments')[0]) ?? '',
  }));
  const suite = {
    file,
    mocks: callsOf(''),
    copies,
    stops: uses.some(({ member }) => member.startsWith('stop')),
  };
  const converters: Partial<Record<string, (call: Call) => Edit>> = {
    '': (call) => convertMock(suite, call),
    stop: (call) => convertStop(suite, call),
    stopAll: (call) => convertStopAll(suite, call),
    reRequire: (call) => (editor) => editor.rename(call, 'requireWith'),
  };
  // Its calls share one table of mocks.
  const ties = [MOCK_REQUIRE];
  return uses.map((use) => {
    const { call, member, path } = use;
    const isHook =
      member === 'stopAll' && !call && path.listKey === 'arguments' && declarerOf(path)?.startsWith('after');
    if (isHook && !suite.mocks.some(isTopLevel))
      return plan(
        { path, name: 'mock-require.stopAll', ties },
        () => (editor) => editor.replace(path, editor.api('restoreAll', path)),
      );
    if (!call || !Object.hasOwn(converters, member)) return planUnknownUse('mock-require', use, ties);
    const module =
      /^(stop)?$/.test(member) && call.node.arguments[0]
        ? targetOf(file, call.get('arguments')[0]!)?.key
        : undefined;
    return plan({ path: call, name: member ? `mock-require.${member}` : 'mock-require', ties, module }, () =>
      converters[member]!(call),
    );
  });
}
