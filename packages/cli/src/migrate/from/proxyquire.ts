// proxyquire(path, stubs)  →  requireWith(path, stubs, options)
import type { NodePath } from '@babel/core';
import { staticString } from '@liveseam/babel-plugin/nodes';
import { type Conversion, type Edit, leave, plan } from '../conversion';
import { checkDefaultKey, type Options } from '../read/checks';
import type { SourceFile } from '../read/source-file';
import { declarerOf, inner, keyOfMember, statementOf, valueOf, valueOfMember } from '../read/syntax';
import type { Tool, Use } from '../read/tools';
import {
  optionsForAbsentStubs,
  optionsForStubs,
  planUnknownUse,
  readStubs,
  type Stub,
  targetOf,
} from './copies';
import { argumentsOf } from './runner-mocks';

const SETTER = /^(noCallThru|callThru|noPreserveCache|preserveCache)$/;
const FLAG = /^@(noCallThru|global|runtimeGlobal)$/;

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

/** Its properties that are settings, by name. */
function flagsOf({ member }: Stub): Map<string, NodePath> {
  const value = member && valueOf(valueOfMember(member));
  const flags = value?.isObjectExpression()
    ? value.get('properties').filter(({ node }) => FLAG.test(keyOfMember(node) ?? ''))
    : [];
  return new Map(flags.map((each) => [keyOfMember(each.node)!, each]));
}

function isPartial(stub: Stub, byDefault: boolean): boolean {
  const flag = flagsOf(stub).get('@noCallThru');
  const value = flag && valueOfMember(flag);
  if (value && !value.isBooleanLiteral()) leave('its "@noCallThru" is computed');
  return value?.isBooleanLiteral() ? !value.node.value : byDefault;
}

/** A flag that is set anywhere else may end up on any stub that is not written in the call. */
function checkFlagsAreSeen(file: SourceFile, stubs: Stub[]): void {
  if (!/['"`]@(noCallThru|global|runtimeGlobal)/.test(file.text)) return;
  const isWrittenOut = ({ member }: Stub): boolean =>
    member !== undefined &&
    /^(ObjectExpression|NullLiteral)$|Function|Method/.test(inner(valueOfMember(member)).type);
  let isAssigned = false;
  file.program.traverse({
    MemberExpression: ({ node }) => void (isAssigned ||= FLAG.test(staticString(node.property) ?? '')),
  });
  const isSeen = (stub: Stub): boolean =>
    isWrittenOut(stub) ||
    (!isAssigned && stub.member !== undefined && valueOf(valueOfMember(stub.member)).isObjectExpression());
  if (!stubs.every(isSeen)) leave('a stub may get "@global" or "@noCallThru" from elsewhere in the file');
}

function convertLoad(file: SourceFile, use: Use, uses: Use[]): Edit {
  const call = use.call!;
  const [path, given] = argumentsOf(call, 2);
  if (!given) leave('it has no stubs');
  const target = targetOf(file, path);
  const stubs = readStubs(file, given, target?.kind === 'file' ? target.key : undefined);
  checkFlagsAreSeen(file, stubs);
  for (const { module, shape } of stubs)
    checkDefaultKey(file, module, { ...shape, keys: shape.keys.filter((key) => !FLAG.test(key)) });

  const byDefault = callsThrough(use, uses);
  const withExports = stubs.filter(({ member }) => !member || !valueOfMember(member).isNullLiteral());
  const [partial = false, ...others] = new Set(withExports.map((each) => isPartial(each, byDefault)));
  if (others.length > 0)
    leave('only some of its stubs call through. Fill those in with merge(requireActual(path), stub)');
  const global = stubs.filter((each) => flagsOf(each).has('@global') || flagsOf(each).has('@runtimeGlobal'));
  const mayBeRelative = stubs.some(({ specifier }) => specifier?.startsWith('.') ?? true);

  return (editor) => {
    const paths = global.map(({ specifier, member }) =>
      specifier === undefined
        ? editor.sourceOf(member!.get('key') as NodePath)
        : editor.style.quoted(specifier),
    );
    const options: Options = {
      ...(partial && { partial: 'true' }),
      ...(global.length < stubs.length && { deep: global.length > 0 ? `[${paths.join(', ')}]` : 'false' }),
      // proxyquire empties the whole cache for a global stub.
      ...(global.length > 0 && { fresh: 'true' }),
      ...(mayBeRelative && { resolveFrom: editor.style.quoted('target') }),
      ...optionsForAbsentStubs(file, stubs),
      ...optionsForStubs(file, withExports, partial ? 'real' : 'undefined'),
    };
    editor.rename(call, 'requireWith');
    // A stub in a variable may serve a call that stays.
    for (const flag of stubs.flatMap((each) => [...flagsOf(each).values()]))
      if (call.isAncestor(flag)) editor.removeItem(flag);
    editor.endArguments(given, options);
  };
}

export function fromProxyquire(file: SourceFile, uses: Use[]): Conversion[] {
  // A setter that goes would change the loads that stay.
  const hasLateSetter = uses.some(
    ({ member, path, origin }) => SETTER.test(member) && !path.isAncestor(origin),
  );
  const ties = hasLateSetter ? [PROXYQUIRE] : [];
  return uses.flatMap((use) => {
    const { call, member } = use;
    if (call && /^(load)?$/.test(member))
      return plan({ path: call, name: 'proxyquire', ties }, () => convertLoad(file, use, uses));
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
