// rewire(path)  →  requireWith(path), and its `__get__` and `__set__`  →  internals() and replace().
import type { NodePath } from '@babel/core';
import { keyOf } from '@liveseam/babel-plugin/nodes';
import { argumentsOf, type Conversion, type Edit, leave, plan, planOtherUse } from '../conversion';
import { manifestIn } from '../project/locate';
import { resolveModule, targetOf } from '../project/modules';
import { isExport, sourceAt } from '../project/outline';
import { findFunctionReset, surroundingsOf } from '../project/surroundings';
import { callsOfMethods, type SourceFile } from '../read/source-file';
import {
  type Binding,
  bindingOf,
  type Call,
  declarerOf,
  rootOf,
  specifierOf,
  statementOf,
  usesOf,
} from '../read/syntax';
import type { Tool, Use } from '../read/tools';

export const REWIRE: Tool = { module: /^rewire$/ };

const ACCESSORS = ['__get__', '__set__', '__with__'];

const nameIn = (call: Call): string | undefined => specifierOf(call.get('arguments')[0]);
const isAccessedBy = (load: Call, call: Call): boolean =>
  usesOf(load).some(({ path }) => path.node === call.node.callee);

/** Whether the module hands the variable out, as in `exports.tax = tax` or `module.exports = { tax }`. */
const isExported = ({ referencePaths }: Binding): boolean =>
  referencePaths.some((read) => {
    const value = read.find(({ parent }) => !parent.type.startsWith('Object'))!;
    return (
      isExport(read) ||
      (value.key === 'right' && /^(module|exports)$/.test(String(rootOf(value.parentPath!))))
    );
  });

/** What rewire sets lasts as long as the copy. A replacement of ours ends with its block, or when it is restored. */
function checkLastsAsLong(file: SourceFile, call: Call): void {
  const around = surroundingsOf(file.path);
  const options = around.settings.folders.map(
    (each) => manifestIn(each).liveseam as { autoRestore?: boolean },
  );
  const cause = options.some((each) => each?.autoRestore)
    ? 'the option autoRestore'
    : findFunctionReset(around);
  if (cause) leave(`${cause} may undo a replacement of Liveseam's, and does not undo rewire's`);
  const [callback, copy] = [call.getFunctionParent(), bindingOf(rootOf(call))];
  const block =
    call.findParent((each) => /^(describe|suite|context)$/.test(declarerOf(each) ?? '')) ?? callback;
  if (
    block &&
    copy &&
    !block.isAncestor(copy.path) &&
    !/^(it|test|\w+Each)$/.test(declarerOf(callback) ?? '')
  )
    leave('a replacement that is made here may end with its block, before the copy does');
  // rewire's revert puts the earlier value back over any later one, and `restore()` takes away only its own.
  const setters = callsOfMethods(file, '__set__').filter((each) => nameIn(each) === nameIn(call));
  const tests = new Set(
    setters
      .map((each) => each.getFunctionParent())
      .filter((each) => /^(it|test)$/.test(declarerOf(each) ?? '')),
  );
  if (!statementOf(call) && setters.length > Math.max(tests.size, 1))
    leave(`"${nameIn(call)}" is set again elsewhere, which its revert would undo too`);
}

/** `targets` are the modules that the call may be made on. */
function convertAccessor(file: SourceFile, call: Call, targets: string[]): Edit {
  const [accessor, object] = [keyOf(call.node.callee), call.get('callee.object') as NodePath];
  if (accessor === '__with__') leave('it reaches every async flow, and scope() only one');
  if (targets.length === 0) leave('its module does not come straight from rewire() in this file');
  const name = nameIn(call) ?? leave('it does not name one variable by a string');
  const variables = targets.map((each) => sourceAt(each)?.program.scope.getBinding(name));
  if (variables.some((each) => !each || each.kind === 'module'))
    leave(`"${name}" is not a variable at the top of the module`);
  if (accessor === '__get__')
    return (editor) => {
      editor.wrap(object, `${editor.api('internals')}(`);
      editor.replaceRange(object.node.end!, call.node.end!, `).${name}`);
    };
  if (variables.some((each) => isExported(each!)))
    leave(`"${name}" is exported, and Liveseam would replace the export too`);
  checkLastsAsLong(file, call);
  return (editor) => {
    editor.wrap(object, `${editor.api('replace')}(${editor.api('internals')}(`);
    editor.replaceRange(object.node.end!, call.node.arguments[0]!.start!, '), ');
    if (!statementOf(call)) editor.wrap(call, '', '.restore');
  };
}

function convertLoad(file: SourceFile, load: Call): Edit {
  targetOf(specifierOf(argumentsOf(load, 1)[0]), file.path);
  const { scope } = file.program;
  if (scope.hasGlobal('global') || scope.hasGlobal('globalThis') || file.memberNames.has('useFakeTimers'))
    leave('the file may change a global, of which a rewired module has its own copy');
  // An accessor that is used in any other way than by a call in this file would be missing afterwards.
  const isLost = usesOf(load).some(({ key, path }) =>
    key ? ACCESSORS.includes(key) && !(path.isMemberExpression() && path.key === 'callee') : !file.isTest,
  );
  if (isLost) leave('the module or one of its accessors is passed on, and cannot be followed');
  return (editor) => editor.rename(load, 'requireWith');
}

/** A copy may reach any accessor in the file, so they all go together. */
export function fromRewire(file: SourceFile, uses: Use[]): Conversion[] {
  const loads = uses.flatMap(({ call, member }) => (member === '' && call) || []);
  const accessors = (loads.length > 0 ? callsOfMethods(file, ...ACCESSORS) : []).map((call) => {
    const paths = loads.filter((load) => isAccessedBy(load, call)).flatMap((load) => nameIn(load) ?? []);
    const internalsOf = [...new Set(paths.map((each) => resolveModule(each, file.path).key))];
    const conversion = { path: call, name: keyOf(call.node.callee)!, tie: REWIRE, internalsOf };
    return plan(conversion, () => convertAccessor(file, call, internalsOf));
  });
  return [
    ...uses.filter(({ call }) => !loads.includes(call!)).map((use) => planOtherUse('rewire', use, REWIRE)),
    ...loads.map((call) => plan({ path: call, name: 'rewire', tie: REWIRE }, () => convertLoad(file, call))),
    ...accessors,
  ];
}
