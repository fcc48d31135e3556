// The keys by which a stub tells proxyquire how to treat it: '@noCallThru', '@global' and '@runtimeGlobal'.
import type { NodePath } from '@babel/core';
import { staticString } from '@liveseam/babel-plugin/nodes';
import { leave } from '../conversion';
import type { SourceFile } from '../read/source-file';
import { bindingOf, inner, valueOf, valueOfMember } from '../read/syntax';
import type { Stub } from './copies';

export interface Flag {
  name: string;
  /** The object literal that has it, or the expression to which it is assigned. */
  owner: NodePath;
  /** Its property, if it is written in a literal. */
  member: NodePath | undefined;
  value: NodePath | undefined;
}

export const isFlagName = (name: string | undefined): name is string =>
  /^@(noCallThru|global|runtimeGlobal)$/.test(name ?? '');

function flagAt(key: NodePath, name: string): Flag {
  const parent = key.parentPath!;
  if (parent.isObjectProperty())
    return { name, owner: parent.parentPath, member: parent, value: parent.get('value') };
  const value = parent.key === 'left' ? (parent.getSibling('right') as NodePath) : undefined;
  return {
    name,
    owner: parent.isMemberExpression() ? inner(parent.get('object')) : parent,
    member: undefined,
    value,
  };
}

export function readFlags({ text, program }: SourceFile): Flag[] {
  const flags: Flag[] = [];
  if (!/@(noCallThru|global|runtimeGlobal)/.test(text)) return flags;
  program.traverse({
    Literal(path) {
      const name = staticString(path.node);
      if (isFlagName(name)) flags.push(flagAt(path, name));
    },
  });
  return flags;
}

function belongsTo({ owner }: Flag, { member }: Stub): boolean {
  if (!member) return false;
  const value = inner(valueOfMember(member));
  return (
    owner === valueOf(value) || (bindingOf(owner) !== undefined && bindingOf(owner) === bindingOf(value))
  );
}

export const flagsOf = (stub: Stub, flags: Flag[]): Flag[] => flags.filter((each) => belongsTo(each, stub));

/** `all` are the stubs of the whole file. A flag on none of them may reach any stub that is not written in its call. */
export function checkFlagsAreSeen(stubs: Stub[], all: Stub[], flags: Flag[]): void {
  const isWrittenOut = ({ member }: Stub): boolean =>
    member !== undefined &&
    /^(ObjectExpression|NullLiteral)$|Function|Method/.test(inner(valueOfMember(member)).type);
  const stray = flags.find((flag) => !all.some((stub) => belongsTo(flag, stub)));
  if (stray && !stubs.every(isWrittenOut)) leave(`a stub may get "${stray.name}" from elsewhere in the file`);
}

export function callsThroughByFlag(stub: Stub, flags: Flag[]): boolean | undefined {
  const values = flagsOf(stub, flags)
    .filter(({ name }) => name === '@noCallThru')
    .map(({ value }) =>
      value?.isBooleanLiteral() ? value.node.value : leave('its "@noCallThru" is computed'),
    );
  if (new Set(values).size > 1) leave('its "@noCallThru" changes');
  return values.length > 0 ? !values[0] : undefined;
}
