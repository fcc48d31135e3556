// await esmock(path, mocks)  →  await importWith(path, mocks, options)
import type { NodePath } from '@babel/core';
import { argumentsOf, type Conversion, type Edit, leave, plan, planOtherUse } from '../conversion';
import type { Options } from '../edit/editor';
import type { Module } from '../project/locate';
import { exportNamesOf, outlineOfModule, resolveModule, targetOf } from '../project/modules';
import { loadsOf } from '../project/surroundings';
import { optionForExtraKeys, optionForMissingKeys } from '../read/shape';
import type { SourceFile } from '../read/source-file';
import {
  type Call,
  isFunctionValue,
  isWritten,
  membersOf,
  outer,
  specifierOf,
  usesOf,
  valueOf,
  valueOfMember,
} from '../read/syntax';
import type { Tool, Use } from '../read/tools';

export const ESMOCK: Tool = { module: /^esmock$/ };

/** esmock gives the default export with the named ones copied onto it, and Liveseam gives the namespace. */
function needsDefault(call: Call, target: Module): boolean {
  const exports = exportNamesOf(target, 'import');
  if (!exports?.complete || exports.commonJs)
    leave('what it loads is not an ES module whose exports can be seen');
  if (outlineOfModule(target)!.exportsVariable)
    leave('its module exports a variable, which esmock copies and Liveseam keeps live');
  const uses = usesOf(call);
  const ofModule = uses.filter(({ key }) => exports.names.includes(key!));
  if (!exports.names.includes('default') || ofModule.length === uses.length) return false;
  const isOfDefault = uses.every(({ key, path }) =>
    key ? key !== '*' && key !== 'then' : path.key === 'callee',
  );
  if (
    ofModule.length > 0 ||
    !isOfDefault ||
    !call.parentPath.isAwaitExpression() ||
    outer(call).key === 'object'
  )
    leave('its result may be used both as the default export and as the module');
  return true;
}

/** An object's members as they are written. esmock copies them once, and Liveseam would see a later change. */
function fixedMembersOf(given: NodePath, what: string): Map<string, NodePath> {
  const members = membersOf(valueOf(given));
  const hasGetter = [...(members?.values() ?? [])].some((each) => each.isObjectMethod({ kind: 'get' }));
  // As a call's first argument, as in `sinon.stub(mock, 'query')`, the object may be changed too.
  const mayChange = usesOf(valueOf(given)).some(({ key, path }) =>
    key ? isWritten(path) : path.listKey === 'arguments' && path.key === 0,
  );
  if (!members || hasGetter || mayChange)
    leave(`${what} cannot be seen in full, or may change after the load`);
  return members;
}

/**
 * esmock puts all of a mock's members on the real default export, unless the mock has a default of its own. Liveseam
 * puts there only those that the real one has, and fills in the mock's own default if that is an object.
 */
function checkDefaultExport(module: Module, members: Map<string, NodePath>, specifier: string): void {
  const given = members.get('default');
  const isWhole = exportNamesOf(module, 'import')?.commonJs || module.key.endsWith('.json');
  const isOnReal = (key: string): boolean => outlineOfModule(module)?.defaultMembers?.includes(key) === true;
  if (given ? !isFunctionValue(valueOfMember(given)) : !isWhole && ![...members.keys()].every(isOnReal))
    leave(`esmock and Liveseam may make different default exports of the mock of "${specifier}"`);
}

function optionsForMock(
  from: string,
  target: Module,
  [specifier, member]: [string, NodePath],
  isPartial: boolean,
): Options {
  const mock = valueOfMember(member);
  const module = resolveModule(specifier, from);
  if (/^(missing|unknown)$/.test(module.kind)) leave(`"${specifier}" is no module that can be found`);
  const loads = loadsOf(module, [target.key]);
  const members = isFunctionValue(mock) ? undefined : fixedMembersOf(mock, `the mock of "${specifier}"`);
  if (members?.has('__esModule')) leave('esmock takes "__esModule" for an export, and Liveseam for a flag');
  if (members && isPartial && loads.some(({ takesDefault }) => takesDefault))
    checkDefaultExport(module, members, specifier);
  const shape = { keys: [...(members?.keys() ?? [])], isKnown: true, hasReal: isPartial };
  // A partial mock's key may also name a member of the real default export.
  const keys = shape.keys.filter(
    (key) => !isPartial || !outlineOfModule(module)?.defaultMembers?.includes(key),
  );
  return {
    ...optionForExtraKeys(module, 'import', { ...shape, keys }),
    ...optionForMissingKeys(module, shape, loads),
  };
}

function convertLoad(file: SourceFile, call: Call, isPartial: boolean): Edit {
  if (call.node.arguments.length > 2) leave('it has more arguments than a path and its mocks');
  const [path, given] = argumentsOf(call, 2);
  const target = targetOf(specifierOf(path), file.path);
  const mocks = given ? [...fixedMembersOf(given, 'its mocks')] : [];
  const options: Options = { ...(isPartial && { partial: 'true' }), deep: 'false' };
  for (const each of mocks) Object.assign(options, optionsForMock(file.path, target, each, isPartial));
  const takesDefault = needsDefault(call, target);
  return (editor) => {
    editor.rename(call, 'importWith');
    if (mocks.length > 0) editor.endArguments(given!, options);
    if (takesDefault) editor.wrap(call.parentPath, '(', ').default');
  };
}

export function fromEsmock(file: SourceFile, uses: Use[]): Conversion[] {
  return uses.map((use) => {
    const { call, member } = use;
    if (!call || !/^(strict)?(\.?p)?$/.test(member)) return planOtherUse('esmock', use);
    return plan({ path: call, name: 'esmock' }, () => convertLoad(file, call, !member.startsWith('strict')));
  });
}
