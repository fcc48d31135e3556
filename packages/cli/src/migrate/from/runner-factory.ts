// The factory of a `jest.mock` or a `vi.mock`, and how it gets the real module.
import type { NodePath, types as t } from '@babel/core';
import { innermost } from '@liveseam/babel-plugin/nodes';
import { type Edit, leave } from '../conversion';
import type { Editor } from '../edit/editor';
import { type Shape, shapeOf, UNKNOWN_SHAPE } from '../read/shape';
import {
  bindingOf,
  type Call,
  callOf,
  immediateParts,
  isWritten,
  outer,
  usesOf,
  valueOf,
} from '../read/syntax';
import { isInert } from '../read/timing';

export interface Factory {
  code: NodePath<t.Function>;
  shape: Shape;
  isInert: boolean;
  /** It returns an object literal, which nothing else can change afterwards. */
  isWrittenOut: boolean;
  /** It loads the real module, and will get that as its parameter. */
  takesReal: boolean;
  edit: Edit;
}

/** Spreading and reading give the same for our namespace as for what `require` gives. */
const isOnlyRead = (load: Call): boolean =>
  usesOf(load).every(({ key, path }) =>
    key ? key !== 'default' && !isWritten(path) : path.parent.type === 'SpreadElement',
  );

/** Our parameter is loaded before the factory starts. So the old load must be sure to happen, and come first. */
function checkLoadComesFirst(code: NodePath<t.Function>, load: Call, isJest: boolean): void {
  const isBranch = (each: NodePath): boolean =>
    each.isFunction() || each.isConditional() || each.isLogicalExpression() || each.isTryStatement();
  const earlier = immediateParts(code).filter(
    (each) => each.node.end! <= load.node.start! && each.inList && each.listKey !== 'params',
  );
  if (load.findParent(isBranch) !== code || !earlier.every((each) => isInert(each)))
    leave('its factory does something else before it loads the real module');
  // Liveseam would put the replaced exports on a real default export that the factory passes on.
  const passesDefaultOn = usesOf(load).some(({ key, path }) => key === 'default' && path.key === 'value');
  if (isJest ? !isOnlyRead(load) : passesDefaultOn || !load.parentPath.isAwaitExpression())
    leave('its factory does more with the real module than to await, read and spread it');
}

function writeParameter(editor: Editor, { node }: NodePath<t.Function>, parameter: string): void {
  const { text } = editor.file;
  const [first] = node.params;
  if (!first) return void editor.text.appendLeft(text.indexOf('(', node.start!) + 1, parameter);
  const isBare = !text.slice(node.start!, first.start!).includes('(') && !/^[\w$]+$/.test(parameter);
  editor.replaceRange(first.start!, first.end!, isBare ? `(${parameter})` : parameter);
}

/**
 * `async (importOriginal) => { const actual = await importOriginal<Db>(); … }` becomes `(actual: Db) => { … }`.
 * Without such a variable, the parameter is called `real`.
 */
function passReal(editor: Editor, code: NodePath<t.Function>, load: Call): void {
  const whole = load.parentPath.isAwaitExpression() ? load.parentPath : load;
  const parent = whole.parentPath!;
  const isOwnVariable =
    parent.isVariableDeclarator() &&
    parent.node.id.type === 'Identifier' &&
    (parent.container as t.Node[]).length === 1;
  let name = isOwnVariable ? editor.sourceOf(parent.get('id') as NodePath) : 'real';
  while (!isOwnVariable && (code.scope.hasReference(name) || code.scope.hasGlobal(name))) name += 'Module';
  const type = (load.node.typeArguments ?? load.node.typeParameters)?.params[0];
  const needsType = type && type.type !== 'TSAnyKeyword' && !name.includes(':');
  writeParameter(editor, code, needsType ? `${name}: ${editor.sourceOf({ node: type })}` : name);
  if (isOwnVariable) editor.removeStatement(parent.parentPath!);
  else editor.replace(parent.isParenthesizedExpression() && parent.key !== 'body' ? parent : whole, name);
  // A linter objects to an async function that no longer awaits.
  const [keyword = ''] = /^async\s*/.exec(editor.sourceOf(code)) ?? [];
  if (!code.node.returnType && !immediateParts(code).some((it) => it.isAwaitExpression() && it !== whole))
    editor.replaceRange(code.node.start!, code.node.start! + keyword.length, '');
}

/** `actuals` are the file's calls of `requireActual` or `importActual` for the mocked module. */
export function readFactory(given: NodePath, actuals: Call[], isJest: boolean): Factory {
  const code = valueOf(given);
  if (!code.isFunction()) leave('its factory is not written in this file');
  const [parameter] = code.get('params') as NodePath[];
  const importerUses = (parameter && bindingOf(parameter)?.referencePaths) || [];
  if (parameter && !(parameter.isIdentifier() && importerUses.every((each) => !isJest && callOf(each))))
    leave('its factory uses its parameter other than to call it');
  const [load, second] = [
    ...importerUses.map((each) => callOf(each)!),
    ...actuals.filter((each) => code.isAncestor(each)),
  ];
  if (second) leave('its factory loads the real module more than once');
  if ((parameter ?? load) && code !== innermost(given))
    leave('its factory needs the real module, and is not written in the call');
  if (load) checkLoadComesFirst(code, load, isJest);

  const body = code.get('body') as NodePath;
  const returned = immediateParts(body).flatMap((each) =>
    each.key === 'argument' && each.parentPath!.isReturnStatement() ? each : [],
  );
  const results = body.isBlockStatement() ? returned : [body];
  if (results.length === 0 || results.some((each) => innermost(each).isIdentifier({ name: 'undefined' })))
    leave('its factory throws or returns nothing');
  const isReal = (each: NodePath): boolean => load !== undefined && outer(load) === outer(each);
  return {
    code,
    shape: results.length === 1 ? shapeOf(results[0]!, isReal) : UNKNOWN_SHAPE,
    isInert: isInert(code, load ? [load] : []),
    isWrittenOut: results.every((each) => innermost(each).isObjectExpression()),
    takesReal: load !== undefined,
    edit(editor) {
      if (load) passReal(editor, code, load);
      else if (parameter) writeParameter(editor, code, '');
    },
  };
}
