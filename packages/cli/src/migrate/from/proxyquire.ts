// proxyquire(path, stubs)  →  requireWith(path, stubs, options)
import type { NodePath } from '@babel/core';
import { keyOf, staticString } from '@liveseam/babel-plugin/nodes';
import { type Conversion, type Edit, leave, plan } from '../conversion';
import type { Options } from '../edit/editor';
import { checkDefaultKey, hasPlainDefault } from '../read/checks';
import type { SourceFile } from '../read/source-file';
import {
  accessOn,
  type Binding,
  bindingOf,
  declarerOf,
  inner,
  membersOf,
  statementOf,
  valueOf,
  valueOfMember,
} from '../read/syntax';
import type { Tool, Use } from '../read/tools';
import {
  checkGlobalStubs,
  optionsForAbsentStubs,
  optionsForStubs,
  planUnknownUse,
  readStubs,
  type Stub,
  targetOf,
} from './copies';
import {
  callsThroughByFlag,
  checkFlagsAreSeen,
  type Flag,
  flagsOf,
  isFlagName,
  readFlags,
} from './proxyquire-flags';
import { argumentsOf } from './runner-mocks';

const SETTER = /^(noCallThru|callThru|noPreserveCache|preserveCache)$/;

export const PROXYQUIRE: Tool = { module: /^proxyquire$/, chains: SETTER };

/** Whether the setter has run whenever the load does. */
function alwaysPrecedes(setter: Use, load: Use): boolean {
  if (load.via.includes(setter)) return true;
  const callback = setter.path.getFunctionParent();
  const statement = setter.path.getStatementParent()!;
  if (declarerOf(callback)?.startsWith('before'))
    return callback!.parentPath.scope.path.isAncestor(load.path);
  return statement.parentPath.isAncestor(load.path) && statement.node.end! <= load.path.node.start!;
}

/** A setter changes its proxyquire for good, and each `require` gives a new one. */
function callsThrough(load: Use, uses: Use[]): boolean {
  const own = load.via.findLast(({ member }) => /callThru/i.test(member));
  const setters = uses.filter(({ member, origin }) => /callThru/i.test(member) && origin === load.origin);
  const isUnanimous = setters.every(({ member }) => member === setters[0]!.member);
  const isInCall = own !== undefined && load.call!.isAncestor(own.path);
  if (isInCall) return own.member === 'callThru';
  if (setters.every(({ member }) => member === 'callThru')) return true;
  if (isUnanimous && setters.some((each) => alwaysPrecedes(each, load))) return false;
  return leave('whether it calls through depends on the order of the tests');
}

interface Suite {
  file: SourceFile;
  uses: Use[];
  flags: Flag[];
  stubs: Map<Use, Stub[]>;
}

const isLoad = ({ call, member }: Use): boolean => call !== undefined && /^(load)?$/.test(member);

function stubsOf(file: SourceFile, { call }: Use): Stub[] {
  const [path, given] = call!.get('arguments');
  const target = path && targetOf(file, path);
  return given ? readStubs(file, given, target?.kind === 'file' ? target.key : undefined) : [];
}

/**
 * Gives the stubs that need `__esModule`, so that `require` still gives their `default` as a key. That is safe only
 * for a target which is written with `require`, and so does not look at the flag.
 */
function stubsToMark(file: SourceFile, path: NodePath, stubs: Stub[], partial: boolean): NodePath[] {
  const target = targetOf(file, path);
  const readsAsItIs = target !== undefined && file.modules.outlineOf(target)?.isEsModule === false;
  return stubs.flatMap(({ module, shape, member }) => {
    if (!hasPlainDefault(shape) || (readsAsItIs && file.modules.isOnlyEsModule(module))) return [];
    const value = inner(valueOfMember(member!));
    if (readsAsItIs && !partial && value.isObjectExpression()) return [value.get('properties')[0]!];
    checkDefaultKey(file, module, { ...shape, keys: shape.keys.filter((key) => !isFlagName(key)) });
    return [];
  });
}

/** proxyquire copies the real exports into the stub itself, so a test can then do `sinon.stub(stub, 'query')`. */
function checkIsNotFilledIn({ member }: Stub): void {
  const value = member && inner(valueOfMember(member));
  const variable = value && bindingOf(value);
  const written = variable && membersOf(valueOf(value));
  for (const reference of written ? variable.referencePaths : []) {
    const call =
      reference.key === 0 && reference.parentPath?.isCallExpression() ? reference.parentPath : undefined;
    const key = staticString(call?.node.arguments[1]);
    if (key !== undefined && !written!.has(key) && !isAssignedTo(variable!, key))
      leave(
        `proxyquire adds "${key}" to the stub, and Liveseam leaves the stub as it is. Write that key in it`,
      );
  }
}

const isAssignedTo = ({ referencePaths }: Binding, key: string): boolean =>
  referencePaths.map(accessOn).some((access) => access?.key === 'left' && keyOf(access.node) === key);

function convertLoad(suite: Suite, use: Use): Edit {
  const { file, flags } = suite;
  const call = use.call!;
  const [path, given] = argumentsOf(call, 2);
  if (!given) leave('it has no stubs');
  const stubs = suite.stubs.get(use)!;
  checkFlagsAreSeen(stubs, [...suite.stubs.values()].flat(), flags);

  const withExports = stubs.filter(({ member }) => !member || !valueOfMember(member).isNullLiteral());
  // `partial` does nothing for a module that does not exist.
  const modes = withExports
    .filter(({ module }) => module.kind !== 'missing')
    .map((each) => callsThroughByFlag(each, flags) ?? callsThrough(use, suite.uses));
  const [partial = false, ...others] = new Set(modes);
  if (others.length > 0)
    leave('only some of its stubs call through. Fill those in with merge(requireActual(path), stub)');
  if (partial) for (const stub of withExports) checkIsNotFilledIn(stub);
  const toMark = stubsToMark(file, path, stubs, partial);
  const global = stubs.filter((each) => flagsOf(each, flags).some(({ name }) => name !== '@noCallThru'));
  checkGlobalStubs(file, targetOf(file, path), global);
  const mayBeRelative = stubs.some(({ specifier }) => specifier?.startsWith('.') ?? true);

  return (editor) => {
    const paths = global.map(({ specifier, member }) =>
      specifier === undefined ? editor.sourceOf(member!.get('key') as NodePath) : editor.quoted(specifier),
    );
    const options: Options = {
      ...(partial && { partial: 'true' }),
      ...(global.length < stubs.length && { deep: global.length > 0 ? `[${paths.join(', ')}]` : 'false' }),
      // proxyquire empties the whole cache for a global stub.
      ...(global.length > 0 && { fresh: 'true' }),
      ...(mayBeRelative && { resolveFrom: editor.quoted('target') }),
      ...optionsForAbsentStubs(file, stubs),
      ...optionsForStubs(file, withExports, partial ? 'real' : 'undefined'),
    };
    editor.rename(call, 'requireWith');
    // A stub in a variable may serve a call that stays.
    for (const { member } of flags) if (member && call.isAncestor(member)) editor.removeItem(member);
    for (const first of toMark)
      editor.text.appendLeft(first.node.start!, `__esModule: true,${editor.separatorFor(first)}`);
    editor.endArguments(given, options);
  };
}

export function fromProxyquire(file: SourceFile, uses: Use[]): Conversion[] {
  // A setter that goes would change the loads that stay.
  const hasLateSetter = uses.some(
    ({ member, path, origin }) => SETTER.test(member) && !path.isAncestor(origin),
  );
  const ties = hasLateSetter ? [PROXYQUIRE] : [];
  const stubs = new Map(uses.filter(isLoad).map((use) => [use, stubsOf(file, use)]));
  const suite = { file, uses, stubs, flags: uses.length > 0 ? readFlags(file) : [] };
  return uses.flatMap((use) => {
    const { call, member } = use;
    if (call && isLoad(use))
      return plan({ path: call, name: 'proxyquire', ties }, () => convertLoad(suite, use));
    if (!call || !SETTER.test(member)) return planUnknownUse('proxyquire', use, ties);
    const statement = statementOf(call);
    if (statement)
      return plan(
        { path: call, name: member, ties, isSetUp: true },
        () => (editor) => editor.removeStatement(statement),
      );
    return [];
  });
}
