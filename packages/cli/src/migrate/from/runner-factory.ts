// The factory of a `jest.mock` or a `vi.mock`, and how it gets the real module.
import type { NodePath, types as t } from '@babel/core';
import { keyOf, outermost } from '@liveseam/babel-plugin/nodes';
import { type Edit, leave } from '../conversion';
import type { Editor } from '../edit/editor';
import { type Shape, shapeOf, UNKNOWN_SHAPE } from '../read/checks';
import {
  accessOn,
  bindingOf,
  type Call,
  callOf,
  inner,
  outer,
  receiverOf,
  resultsOf,
  valueOf,
} from '../read/syntax';

export interface Factory {
  /** Undefined if the function is not in this file. */
  code: NodePath<t.Function> | undefined;
  shape: Shape;
  isAsync: boolean;
  /** It loads the real module, at once or under a condition. */
  needsReal: boolean;
  /** The calls that its parameter `real` replaces. */
  realCalls: Call[];
  edit: Edit;
}

interface Request {
  given: NodePath;
  /** The argument that names the module. */
  path: NodePath;
  /** The runner's calls that give this same real module. */
  actuals: Call[];
  /** Vitest passes a function that imports the real module. */
  getsImporter: boolean;
  /** Without it, the real module must wait until the factory asks for it. */
  mayLoadReal: boolean;
}

/** Spreading and reading give the same for our namespace as for what `require` gives. */
function isOnlyRead(path: NodePath): boolean {
  const whole = outer(path);
  const receiver = receiverOf(path);
  if (whole.parentPath?.isSpreadElement() || receiver?.isObjectPattern()) return true;
  const access = accessOn(whole);
  if (access)
    return (
      keyOf(access.node) !== 'default' &&
      !outermost(access).parentPath?.isAssignmentExpression({ left: outermost(access).node })
    );
  const variable = receiver && bindingOf(receiver);
  return variable?.constant === true && variable.referencePaths.every(isOnlyRead);
}

function isUnconditional(call: Call, factory: NodePath): boolean {
  const branch = call.findParent(
    (each) =>
      each === factory ||
      each.isFunction() ||
      each.isConditional() ||
      each.isLogicalExpression() ||
      each.isTryStatement(),
  );
  return branch === factory;
}

function nameForReal(factory: NodePath): string {
  const names = new Set<string>();
  factory.traverse({ Identifier: ({ node }) => void names.add(node.name) });
  let name = names.has('real') ? 'realModule' : 'real';
  while (names.has(name)) name += '_';
  return name;
}

function writeParameter(editor: Editor, factory: NodePath<t.Function>, name: string): void {
  const { params, start } = factory.node;
  const { text } = editor.file;
  if (params.length === 0)
    return name ? void editor.text.appendLeft(text.indexOf('(', start!) + 1, name) : undefined;
  const hasParentheses = text.slice(start!, params[0]!.start!).includes('(');
  editor.replaceRange(params[0]!.start!, params.at(-1)!.end!, name || (hasParentheses ? '' : '()'));
}

function replaceWithReal(editor: Editor, call: Call, name: string): void {
  const types = (call.node.typeArguments ?? call.node.typeParameters)?.params[0];
  // A cast keeps the type, and the imports that it names, in use.
  const cast =
    types && types.type !== 'TSAnyKeyword' ? editor.file.text.slice(types.start!, types.end!) : undefined;
  let whole: NodePath = call.parentPath.isAwaitExpression() ? call.parentPath : call;
  if (whole.parentPath!.isParenthesizedExpression() && whole.parentPath.key !== 'body')
    whole = whole.parentPath;
  const isAlone = whole.key === 'init';
  editor.replace(whole, cast === undefined ? name : isAlone ? `${name} as ${cast}` : `(${name} as ${cast})`);
}

/** A function from elsewhere must not get our `real`, which it would take for something else. */
function wrapped({ given, path, getsImporter }: Request, code: NodePath<t.Function> | undefined): Edit {
  if (code?.node.params.length === 0) return () => {};
  if (!inner(given).isIdentifier() && !inner(given).isMemberExpression())
    leave('its factory is computed. Write it as a function');
  return (editor) => {
    const importer = getsImporter
      ? `() => ${editor.api('importActual', given)}(${editor.sourceOf(path)})`
      : '';
    editor.wrap(given, '() => ', `(${importer})`);
  };
}

function checkedShape(code: NodePath<t.Function>, isReal: (path: NodePath) => boolean): Shape {
  const results = resultsOf(code);
  const { body } = code.node;
  const isEmpty = body.type === 'BlockStatement' && body.body.length === 0;
  if (isEmpty && inner(code.parentPath).isCallExpression())
    return { keys: [], isKnown: true, hasReal: false };
  if (results.length === 0 || results.some((each) => inner(each).isIdentifier({ name: 'undefined' })))
    leave(
      'its factory throws or returns nothing. To make a module fail as it loads, use importWith() with an error',
    );
  const shapes = results.map((each) => shapeOf(each, isReal));
  return shapes.length === 1 ? shapes[0]! : { ...UNKNOWN_SHAPE, keys: shapes.flatMap(({ keys }) => keys) };
}

export function readFactory(request: Request): Factory {
  const { given, path, actuals, getsImporter, mayLoadReal } = request;
  const value = valueOf(given);
  const code = value.isFunction() ? value : undefined;
  const isAsync = code?.node.async ?? getsImporter;
  if (!code || code !== inner(given))
    return {
      code,
      isAsync,
      shape: code ? checkedShape(code, () => false) : UNKNOWN_SHAPE,
      needsReal: false,
      realCalls: [],
      edit: wrapped(request, code),
    };

  const [parameter] = code.get('params');
  if (parameter && !parameter.isIdentifier()) leave('its factory has a parameter that is not a plain name');
  const importerUses = (parameter && bindingOf(parameter)?.referencePaths) || [];
  if (!getsImporter && importerUses.length > 0) leave('its factory reads a parameter that nothing passes');
  const loads = [
    ...importerUses.flatMap((each) => callOf(each) ?? []),
    ...actuals.filter((each) => code.isAncestor(each)),
  ];
  const isAwaited = (call: Call): boolean => call.parentPath.isAwaitExpression();
  const realCalls = loads.filter(
    (each) =>
      mayLoadReal && isUnconditional(each, code) && (getsImporter ? isAwaited(each) : isOnlyRead(each)),
  );
  const isReal = (each: NodePath): boolean =>
    loads.includes((each.isAwaitExpression() ? inner(each.get('argument')) : each) as Call);
  const shape = checkedShape(code, isReal);

  function edit(editor: Editor): void {
    const name = realCalls.length > 0 ? nameForReal(code!) : '';
    writeParameter(editor, code!, name);
    for (const call of realCalls) replaceWithReal(editor, call, name);
    for (const use of importerUses.filter((each) => !editor.isGone(each))) {
      const [importActual, call] = [editor.api('importActual', use), callOf(use)];
      const shorthand = use.parentPath?.isObjectProperty({ shorthand: true })
        ? `${editor.sourceOf(use)}: `
        : '';
      if (call) editor.replace(call, `${importActual}(${editor.sourceOf(path)})`);
      else editor.replace(use, `${shorthand}() => ${importActual}(${editor.sourceOf(path)})`);
    }
    // `() => {}` was meant as a module without exports.
    if (resultsOf(code!).length === 0)
      editor.wrap(
        code!.get('body') as NodePath,
        ...((code!.isArrowFunctionExpression() ? ['(', ')'] : ['{ return ', '; }']) as [string, string]),
      );
  }
  return { code, isAsync, shape, needsReal: loads.length > 0, realCalls, edit };
}
