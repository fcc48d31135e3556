// Finds the calls of Liveseam's API, however it was imported or renamed, and records what later passes and the runtime
// need to know of them.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { callRuntime, type Compilation } from '../compilation';
import { entriesOf, keyOf, staticString, stringLiteral, unwrap } from '../nodes';
import { pathOfImport } from './compiled-shapes';
import { isRead, runsAtLoad } from './find-references';
import { originOf, type Scope } from './origins';

export type ApiCalls = Map<
  t.CallExpression,
  { kind: 'mock' | 'unmock' | 'hoisted'; path: NodePath<t.CallExpression> }
>;

const TAKES_PATH = new Set(['mock', 'unmock', 'importActual', 'requireActual', 'importWith', 'requireWith']);

/** The name under which `liveseam` exports the value of this expression. */
function apiName(expression: t.Node, scope: Scope): string | undefined {
  const origin = originOf(expression, scope);
  if (!origin || origin.mayChange || !isOurs(origin.module ?? '')) return undefined;
  const steps = origin.steps.filter((step) => step !== 'default');
  return steps.length === 1 ? steps[0] : undefined;
}

/** The module paths among a call's arguments. `importWith` also has them as keys, and in lists among its options. */
function pathsIn(name: string, args: t.Node[]): (string | undefined)[] {
  if (name === 'mock') return args.slice(0, 2).map(staticString);
  const [, mocks = [], options = []] = args.map(unwrap).map(entriesOf);
  const listed = options.flatMap(({ value }) => (value.type === 'ArrayExpression' ? value.elements : []));
  return [staticString(args[0]), ...mocks.map(keyOf), ...listed.map(staticString)];
}

/** Older versions of Babel make no binding for `import api = require('liveseam')`. */
function bindImportEquals({ program }: Compilation): void {
  for (const path of program.get('body')) {
    if (!path.isTSImportEqualsDeclaration() || program.scope.hasOwnBinding(path.node.id.name)) continue;
    program.scope.registerBinding('const', path.get('id'), path);
  }
}

/** Returns the calls that may be hoisted. Also turns `mock(import('./a.js'))` into `mock('./a.js')`. */
export function recogniseApi(compilation: Compilation): ApiCalls {
  const calls: ApiCalls = new Map();
  if (compilation.file.code && !compilation.file.code.includes('liveseam')) return calls;

  bindImportEquals(compilation);
  compilation.program.traverse({
    CallExpression(path) {
      const name = apiName(path.node.callee, path.scope);
      const args = path.node.arguments;
      if ((name === 'spyOn' || name === 'replace') && runsAtLoad(path)) compilation.patchesAtLoad = true;
      if (name === 'hoisted' && runsAtLoad(path)) calls.set(path.node, { kind: name, path });
      if (!name || !TAKES_PATH.has(name) || !args[0]) return;
      const imported = pathOfImport(args[0]);
      args[0] = imported ?? args[0];
      const text = staticString(args[0]);
      if (imported && text !== undefined) compilation.writtenAsImports.push(text);
      if (text !== undefined) args[0] = { ...stringLiteral(text), loc: args[0].loc };

      const options = args.slice(1).map(unwrap).flatMap(entriesOf);
      const virtual = options.some((entry) => keyOf(entry) === 'virtual');
      for (const each of pathsIn(name, args)) {
        if (each !== undefined)
          compilation.apiPaths.set(each, { virtual: virtual || !!compilation.apiPaths.get(each)?.virtual });
      }
      if (name === 'mock') compilation.mockArguments.push(args.map(staticString));
      if (name === 'mock' || name === 'unmock') calls.set(path.node, { kind: name, path });
    },
  });
  return calls;
}

/** The factory, and the variables and functions that it uses, directly or through another. */
function codeOf(factory: NodePath): Set<t.Node> {
  const parts = new Set([factory]);
  const follow = (path: NodePath<t.Identifier>): void => {
    const binding = isRead(path) ? path.scope.getBinding(path.node.name) : undefined;
    if (binding?.constant && binding.kind !== 'param') parts.add(binding.path);
  };
  for (const part of parts) {
    if (part.isIdentifier()) follow(part);
    else part.traverse({ Identifier: follow });
  }
  return new Set([...parts].map(({ node }) => node));
}

export function noteMocksInPlace(compilation: Compilation, calls: NodePath<t.CallExpression>[]): void {
  compilation.patchesAtLoad ||= calls.some(runsAtLoad);
  compilation.mocksInPlace = calls.map((path) => {
    const [first, factory] = path.get('arguments');
    const code = factory ? codeOf(factory) : new Set<t.Node>();
    return { specifier: staticString(first!.node), start: path.node.start ?? 0, code };
  });
}

/**
 * In `const real = require('./db'); mock('./db', () => ({ ...real }))`, the factory means the real module, so its
 * read of `real` must not become a lookup. Whether `read` is such a read of the result of `load`.
 */
export function readsSavedModule(compilation: Compilation, read: NodePath, load: t.CallExpression): boolean {
  const loaded = staticString(load.arguments[0]);
  return compilation.mocksInPlace
    .filter(({ specifier }) => specifier !== undefined && specifier === loaded)
    .some(({ start, code }) => (load.start ?? Infinity) < start && read.find(({ node }) => code.has(node)));
}

/**
 * The runtime tells from a factory's `length` whether it wants the real module. `(real = {}) => …` has a length of 0,
 * so such a factory is marked with `_ls.takesReal(…)`.
 */
export function markOptionalReal(compilation: Compilation, { arguments: args }: t.CallExpression): void {
  const factory = args[1] && unwrap(args[1]);
  if (compilation.t.isFunction(factory) && factory.params[0]?.type === 'AssignmentPattern')
    args[1] = callRuntime(compilation, 'takesReal', args[1] as t.Expression);
}
