// node:test's `mock.module`, on the module's own tracker or on a test's.
import type { NodePath } from '@babel/core';
import { keyOf } from '@liveseam/babel-plugin/nodes';
import { type Conversion, type Edit, inTurn, leave, plan } from '../conversion';
import type { Editor } from '../edit/editor';
import { makeFactoryOf, spreadInPlaceOf } from '../edit/forms';
import { keepReal } from '../edit/keep-real';
import type { Module } from '../project/modules';
import { optionsForShape, type Shape, shapeOf } from '../read/checks';
import { callsOfMethods, type SourceFile } from '../read/source-file';
import {
  bindingOf,
  type Call,
  immediateParts,
  inner,
  membersOf,
  receiverOf,
  specifierOf,
  statementOf,
  valueOf,
  valueOfMember,
} from '../read/syntax';
import { checkEarlierLoads } from '../read/timing';
import type { Tool, Use } from '../read/tools';
import { argumentsOf } from './runner-mocks';

export const NODE_TEST: Tool = { module: /^node:test$/ };

const trackerOf = (call: Call): NodePath => inner(call.get('callee.object') as NodePath);

/** `t` in `t.mock.module()`, if that is a function's parameter. */
function testOf(call: Call): NodePath | undefined {
  const tracker = trackerOf(call);
  const owner =
    tracker.isMemberExpression() && keyOf(tracker.node) === 'mock' ? tracker.get('object') : undefined;
  return owner && bindingOf(owner)?.kind === 'param' ? owner : undefined;
}

function shapeOfOptions(members: Map<string, NodePath>): Shape {
  const named = members.get('namedExports') ?? members.get('exports');
  const shape = named ? shapeOf(valueOfMember(named)) : { keys: [], isKnown: true, hasReal: false };
  return members.has('defaultExport') ? { ...shape, keys: [...shape.keys, 'default'] } : shape;
}

/** { namedExports: { a }, defaultExport: b }  →  () => ({ ...{ a }, default: b }), without the braces where it can. */
function makeFactory(editor: Editor, options: NodePath, members: Map<string, NodePath>): void {
  const named = members.get('namedExports') ?? members.get('exports');
  const [whole, cache] = [members.get('defaultExport'), members.get('cache')];
  if (named && !whole) {
    const value = valueOfMember(named);
    editor.replaceRange(options.node.start!, value.node.start!, '');
    editor.replaceRange(value.node.end!, options.node.end!, '');
    return makeFactoryOf(editor, value);
  }
  if (cache) editor.removeItem(cache);
  if (whole)
    editor.replace(
      whole.get('key') as NodePath,
      whole.isObjectProperty({ shorthand: true }) ? 'default: defaultExport' : 'default',
    );
  if (named) spreadInPlaceOf(editor, named);
  makeFactoryOf(editor, options);
}

/** A test's tracker restores its mocks when the test ends. */
function endWithTest(call: Call, test: NodePath): Edit {
  if (statementOf(call)) return (editor) => editor.wrap(call, `${editor.sourceOf(test)}.after(`, '.restore)');
  const [receiver, statement] = [receiverOf(call), call.getStatementParent()!];
  if (!receiver?.isIdentifier() || !statement.inList)
    leave('its result is used in a way that cannot be followed');
  return (editor) => {
    const separator = editor.separatorFor(statement);
    const isOpen = separator === ' ' && !editor.sourceOf(statement).endsWith(';');
    editor.text.appendLeft(
      editor.ownEndOf(statement),
      `${isOpen ? ';' : ''}${separator}${editor.sourceOf(test)}.after(${receiver.node.name}.restore)${editor.style.semicolon}`,
    );
  };
}

/** For a built-in or for CommonJS, Node copies the named exports to the default one. */
function checkExportsAreApart(file: SourceFile, module: Module, members: Map<string, NodePath>): void {
  const [whole, named] = ['defaultExport', 'namedExports'].map((key) => members.get(key));
  const isOneObject = module.kind === 'builtin' || file.modules.outlineOf(module)?.isEsModule === false;
  if (whole && named && isOneObject && valueOf(valueOfMember(whole)) !== valueOf(valueOfMember(named)))
    leave('Node also puts its named exports on the default one. Put them there, and convert it by hand');
}

function convert(file: SourceFile, call: Call, uses: Use[]): Edit {
  const [path, options] = argumentsOf(call, 2);
  const module = file.modules.resolve(
    specifierOf(path) ?? leave('its path is computed. Write it as a string'),
    file.path,
  );
  const test = testOf(call);
  const resets = test
    ? callsOfMethods(file, 'reset', 'restoreAll').some(
        (each) => testOf(each) && bindingOf(testOf(each)!) === bindingOf(test),
      )
    : uses.some(({ member }) => /mock\.(reset|restoreAll)$/.test(member));
  if (resets)
    leave(
      "the tracker's reset() or restoreAll() ends it, and would not end ours. Use restoreAll() from Liveseam",
    );
  const members = options
    ? (membersOf(inner(options)) ?? leave('its options are not written in the call'))
    : new Map<string, NodePath>();
  if (
    [...members].some(
      ([key, member]) =>
        !/^(namedExports|exports|defaultExport|cache)$/.test(key) || !member.isObjectProperty(),
    )
  )
    leave('it has an option that is not known');
  checkExportsAreApart(file, module, members);
  if (options && immediateParts(options).some((each) => each.isAwaitExpression()))
    leave('its options await something. Put that in a variable first');
  const handle = receiverOf(call);
  const isRestoredAtOnce =
    handle && bindingOf(handle)?.referencePaths.some((each) => !each.getFunctionParent());
  if (isRestoredAtOnce && !call.getFunctionParent())
    leave('it would be hoisted, and the file ends it as it loads');
  const comesFirst = (load: NodePath): boolean =>
    callsOfMethods(file, 'module').every(
      (each) =>
        each.node.start! > load.node.start! || specifierOf(each.get('arguments')[0]) !== specifierOf(path),
    );
  const forLoads = checkEarlierLoads(file, {
    call,
    module,
    endsWithTest: test !== undefined || handle !== undefined,
    keepReal: (load) => (comesFirst(load) ? keepReal(load, true) : undefined),
  });

  const shape = shapeOfOptions(members);
  const ending = test && endWithTest(call, test);
  return inTurn(...forLoads, (editor) => {
    editor.rename(call, 'mock');
    if (options) makeFactory(editor, inner(options), members);
    editor.endArguments(
      options ?? path,
      options ? '' : '() => ({})',
      optionsForShape(file, module, shape, 'undefined'),
    );
    ending?.(editor);
  });
}

export function fromNodeTest(file: SourceFile, uses: Use[]): Conversion[] {
  const onOwnTracker = uses
    .filter(({ member }) => /(^|\.)mock\.module$/.test(member))
    .flatMap(({ call }) => call ?? []);
  const onTests = callsOfMethods(file, 'module').filter(testOf);
  return [...onOwnTracker, ...onTests].map((call) => {
    const specifier = specifierOf(call.get('arguments')[0]);
    const module = specifier === undefined ? undefined : file.modules.resolve(specifier, file.path).key;
    return plan({ path: call, name: 'mock.module', ties: [], module }, () => convert(file, call, uses));
  });
}
