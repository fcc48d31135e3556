// proxyquire(path, stubs)  →  requireWith(path, stubs, options). With `verbatim`, the target gets the very stubs.
import { readFileSync } from 'node:fs';
import { argumentsOf, type Conversion, type Edit, leave, plan, planOtherUse } from '../conversion';
import { resolveModule, targetOf } from '../project/modules';
import { outlineOf } from '../project/outline';
import { nameOf, surroundingsOf } from '../project/surroundings';
import type { SourceFile } from '../read/source-file';
import { membersOf, specifierOf, statementOf } from '../read/syntax';
import type { Tool, Use } from '../read/tools';

const SETTER = /^(noCallThru|callThru|noPreserveCache|preserveCache)$/;
const FLAG = /['"`](@(noCallThru|global|runtimeGlobal))['"`]/;

export const PROXYQUIRE: Tool = { module: /^proxyquire$/, chains: SETTER };

/** A stub's flag may be written anywhere, and "@global" changes every later load too. */
function findFlag(file: SourceFile): string | undefined {
  const flags = surroundingsOf(file.path).files.map((path) => [
    path,
    FLAG.exec(readFileSync(path, 'utf8'))?.[1],
  ]);
  const [path, flag] = flags.find((each) => each[1]) ?? [];
  return flag && `${nameOf(path!)} has a stub with "${flag}"`;
}

/** A setter changes its proxyquire for good, and each `require` gives a new one. */
function callsThrough(load: Use, uses: Use[]): boolean {
  const setters = uses.filter(({ member, origin }) => SETTER.test(member) && origin === load.origin);
  const other = setters.find(({ member }) => member !== 'noCallThru');
  if (other) leave(`the file calls ${other.member}(), which Liveseam has no option for`);
  const isAbove = ({ call }: Use): boolean =>
    statementOf(call!)?.parent.type === 'Program' && call!.node.end! <= load.path.node.start!;
  if (setters.length > 0 && load.via.length === 0 && !setters.some(isAbove))
    leave('whether it calls through depends on the order of the tests');
  return setters.length === 0;
}

function convertLoad(file: SourceFile, load: Use, uses: Use[]): Edit {
  const [path, given = leave('it has no stubs')] = argumentsOf(load.call!, 2);
  const target = targetOf(specifierOf(path), file.path);
  const partial = callsThrough(load, uses);
  // Stubs that are not written in the call may have any path.
  const written = membersOf(given);
  const paths = written && [...written.keys()];
  const mayBeAbsent =
    paths?.some((each) => /^(missing|unknown)$/.test(resolveModule(each, target.key).kind)) ?? true;
  // proxyquire takes `fs` and `node:fs` for two modules.
  const isRespelt = ({ specifier }: { specifier: string }): boolean =>
    paths?.includes(specifier.startsWith('node:') ? specifier.slice(5) : `node:${specifier}`) === true;
  if (outlineOf(target.key)?.loads.some(isRespelt)) leave('a stub misses a built-in, which ours would reach');
  return (editor) => {
    const options = {
      verbatim: 'true',
      ...(partial && { partial: 'true' }),
      deep: 'false',
      ...((paths?.some((each) => each.startsWith('.')) ?? true) && { resolveFrom: editor.quoted('target') }),
      ...(mayBeAbsent && { virtual: 'true' }),
    };
    editor.rename(load.call!, 'requireWith');
    editor.endArguments(given, paths?.length === 0 ? {} : options);
  };
}

export function fromProxyquire(file: SourceFile, uses: Use[]): Conversion[] {
  const flag = uses.length > 0 ? findFlag(file) : undefined;
  // A setter that goes would change the loads that stay.
  const tie = uses.some(({ member, path, origin }) => SETTER.test(member) && !path.isAncestor(origin))
    ? PROXYQUIRE
    : undefined;
  return uses.flatMap((use) => {
    const { call, member } = use;
    if (call && /^(load)?$/.test(member))
      return plan({ path: call, name: 'proxyquire', tie }, () =>
        flag ? leave(flag) : convertLoad(file, use, uses),
      );
    if (!call || !SETTER.test(member)) return planOtherUse('proxyquire', use, tie);
    const statement = member === 'noCallThru' ? statementOf(call) : undefined;
    const edit: Edit = (editor) => editor.removeStatement(statement!);
    return statement ? { path: call, name: member, tie, isAside: true, edit } : [];
  });
}
