// esmock(path, mocks, globalMocks, options)  →  importWith(path, mocks, options)
import type { NodePath } from '@babel/core';
import { keyOf } from '@liveseam/babel-plugin/nodes';
import { type Conversion, type Edit, leave, plan } from '../conversion';
import type { Editor, Options } from '../edit/editor';
import { joinObjects } from '../edit/forms';
import type { SourceFile } from '../read/source-file';
import {
  accessOn,
  bindingOf,
  type Call,
  callOf,
  inner,
  membersOf,
  outer,
  receiverOf,
  statementOf,
  valueOf,
  valueOfMember,
} from '../read/syntax';
import type { Tool, Use } from '../read/tools';
import { checkGlobalStubs, optionsForStubs, planUnknownUse, readStubs, targetOf } from './copies';
import { argumentsOf } from './runner-mocks';

export const ESMOCK: Tool = { module: /^esmock$/ };

const LOAD = /^(strict|strictest)?(\.?p)?$/;

/** Stand for a use of the result itself, and for one that cannot be followed. */
const [CALLED, UNKNOWN] = ['()', '?'];

function namesReadFrom(result: NodePath, seen = new Set<unknown>()): string[] {
  const whole = outer(result);
  const [access, receiver] = [accessOn(whole), receiverOf(result)];
  if (statementOf(result) || /^TS/.test(whole.parent.type)) return [];
  if (callOf(whole) || (whole.key === 'callee' && whole.parentPath!.isNewExpression())) return [CALLED];
  if (access) return [keyOf(access.node)?.replace(/^(then|catch|finally)$/, UNKNOWN) ?? UNKNOWN];
  if (receiver?.isObjectPattern()) return receiver.node.properties.map((each) => keyOf(each) ?? UNKNOWN);
  const variable = receiver && bindingOf(receiver);
  if (!variable) return [UNKNOWN];
  if (seen.has(variable)) return [];
  seen.add(variable);
  return variable.referencePaths.flatMap((each) => namesReadFrom(each, seen));
}

/** esmock gives the default export with the named ones copied onto it, and we give the namespace. */
function adaptResult(file: SourceFile, call: Call, path: NodePath): Edit {
  const target = targetOf(file, path);
  const outline = target && file.modules.outlineOf(target);
  const exports = outline?.isEsModule ? outline.exports : undefined;
  const names = namesReadFrom(call);
  const isExport = (name: string): boolean => name === 'default' || exports?.includes(name) === true;
  if (exports?.includes('default') === false || names.every(isExport)) return () => {};
  const isOnlyDefault = exports !== undefined && !names.includes(UNKNOWN) && !names.some(isExport);
  const awaited = call.parentPath;
  if (isOnlyDefault && awaited.isAwaitExpression())
    return (editor) =>
      awaited.parentPath.isParenthesizedExpression()
        ? editor.wrap(awaited.parentPath, '', '.default')
        : editor.wrap(awaited, '(', ').default');
  return (editor) => editor.wrap(call, '', '.then((copy) => Object.assign(copy.default ?? {}, copy))');
}

const isEmpty = (mocks: NodePath | undefined): boolean =>
  !mocks ||
  membersOf(inner(mocks))?.size === 0 ||
  mocks.isNullLiteral() ||
  mocks.isIdentifier({ name: 'undefined' });

/** The arguments after the path, without the one that says which file is calling. */
function afterParent(file: SourceFile, args: NodePath[]): (NodePath | undefined)[] {
  const [first] = args;
  if (!first) return [];
  const value = valueOf(first);
  if (file.text.slice(value.node.start!, value.node.end!) === 'import.meta.url') return args.slice(1);
  if (
    args.length > 1 &&
    !value.isObjectExpression() &&
    !isEmpty(first) &&
    !bindingOf(first)?.constantViolations.some(
      (each) => each.isAssignmentExpression() && each.get('right').isObjectExpression(),
    )
  )
    leave('its second argument may name another file from which the paths resolve');
  return args;
}

function optionsGiven(given: NodePath | undefined): Options {
  const members = given
    ? (membersOf(valueOf(given)) ?? leave('its options are computed'))
    : new Map<string, NodePath>();
  const unknown = [...members.keys()].find((key) => !/^(isModuleNotFoundError|purge)$/.test(key));
  if (unknown) leave(`Liveseam has no option like "${unknown}"`);
  const absence = members.get('isModuleNotFoundError');
  return absence && !valueOfMember(absence).isBooleanLiteral({ value: true }) ? { virtual: 'true' } : {};
}

/** { a }, { b }  →  { a, b }. Gives the code for the list of the global ones' paths. */
function joinMocks(local: NodePath, global: NodePath): (editor: Editor) => string {
  const members = membersOf(global);
  const clash = [...(members?.keys() ?? [])].find((key) => membersOf(valueOf(local))?.has(key));
  if (clash) leave(`it has both a local and a global mock of "${clash}"`);
  if (!members && !global.isIdentifier()) leave('its global mocks are computed. Put them in a variable');
  return (editor) => {
    joinObjects(editor, local, global);
    return members
      ? `[${[...members.keys()].map((key) => editor.quoted(key)).join(', ')}]`
      : `Object.keys(${editor.sourceOf(global)})`;
  };
}

function convertLoad(file: SourceFile, { call, member }: Use): Edit {
  const [path, ...rest] = argumentsOf(call!, 5);
  const [local, global, given] = afterParent(file, rest);
  const used = [local, global].filter((each) => !isEmpty(each)) as NodePath[];
  const stubs = used.flatMap((each) => readStubs(file, each, file.path));
  if (stubs.some(({ specifier }) => specifier === 'import'))
    leave('it mocks globals. Use replace(globalThis, name, value) for those');
  if (!isEmpty(global)) checkGlobalStubs(file, targetOf(file, path), readStubs(file, global!, file.path));
  const isPartial = !member.startsWith('strict');
  const join = used.length === 2 ? joinMocks(local!, global!) : undefined;
  const [absence, adapt] = [optionsGiven(given), adaptResult(file, call!, path)];

  return (editor) => {
    const hasGlobal = !isEmpty(global);
    const deep = join?.(editor) ?? (hasGlobal ? undefined : 'false');
    const options: Options = {
      ...(isPartial && { partial: 'true' }),
      ...(deep && { deep }),
      // With a global mock, esmock loads every module afresh.
      ...(hasGlobal && { fresh: 'true' }),
      ...(member.startsWith('strictest') && { allow: '[]' }),
      ...absence,
      ...optionsForStubs(file, stubs, isPartial ? 'real' : 'undefined'),
    };
    editor.rename(call!, 'importWith');
    if (used[0] && used[0] !== rest[0]) editor.replaceRange(rest[0]!.node.start!, used[0].node.start!, '');
    editor.endArguments(used.at(-1) ?? path, used.length > 0 ? options : {});
    adapt(editor);
  };
}

export function fromEsmock(file: SourceFile, uses: Use[]): Conversion[] {
  // A copy that stays may need its purge.
  const ties = uses.some(({ member }) => member.endsWith('purge')) ? [ESMOCK] : [];
  return uses.map((use) => {
    const { call, member } = use;
    if (call && LOAD.test(member))
      return plan({ path: call, name: 'esmock', ties }, () => convertLoad(file, use));
    const statement = call && member.endsWith('purge') ? statementOf(call) : undefined;
    if (!statement) return planUnknownUse('esmock', use, ties);
    return plan(
      { path: statement, name: 'esmock.purge', ties, isSetUp: true },
      () => (editor) => editor.removeStatement(statement),
    );
  });
}
