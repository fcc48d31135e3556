// Finds calls of the API by binding, however it was imported, and notes the module paths in them.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import type { Compilation } from '../compilation';
import { keyOf, staticString, stringLiteral, unwrap } from '../nodes';
import { pathOfImport } from './compiled-shapes';
import { runsAtLoad } from './find-references';
import { originOf } from './origins';

export type ApiCalls = Map<
  t.CallExpression,
  { kind: 'mock' | 'unmock' | 'hoisted'; path: NodePath<t.CallExpression> }
>;

const TAKES_PATH = new Set(['mock', 'unmock', 'importActual', 'requireActual', 'importWith', 'requireWith']);

/** The name under which `liveseam` exports the value of this expression. */
function apiName(expression: t.Node, scope: NodePath['scope']): string | undefined {
  const origin = originOf(expression, scope);
  if (!origin || origin.mayChange || !isOurs(origin.module ?? '')) return undefined;
  const steps = origin.steps.filter((step) => step !== 'default');
  return steps.length === 1 ? steps[0] : undefined;
}

function entriesOf(node: t.Node | undefined): t.ObjectProperty[] {
  node &&= unwrap(node);
  return node?.type === 'ObjectExpression'
    ? node.properties.filter((each) => each.type === 'ObjectProperty')
    : [];
}

function pathsIn(name: string, args: t.Node[]): (string | undefined)[] {
  if (name === 'mock') return args.slice(0, 2).map(staticString);
  const lists = entriesOf(args[2]).flatMap(({ value }) =>
    value.type === 'ArrayExpression' ? value.elements : [],
  );
  return [staticString(args[0]), ...entriesOf(args[1]).map(keyOf), ...lists.map(staticString)];
}

/** Older versions of Babel make no binding for `import api = require('liveseam')`. */
function bindImportEquals({ program }: Compilation): void {
  for (const path of program.get('body')) {
    if (!path.isTSImportEqualsDeclaration() || program.scope.hasOwnBinding(path.node.id.name)) continue;
    program.scope.registerBinding('const', path.get('id'), path);
  }
}

/** Turns `mock(import('./a.js'))` into `mock('./a.js')`, and gives the calls that may be hoisted. */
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

      const virtual = args
        .slice(1)
        .flatMap(entriesOf)
        .some((entry) => keyOf(entry) === 'virtual');
      for (const each of pathsIn(name, args)) {
        if (each !== undefined)
          compilation.apiPaths.set(each, { virtual: virtual || !!compilation.apiPaths.get(each)?.virtual });
      }
      if (name === 'mock' || name === 'unmock') calls.set(path.node, { kind: name, path });
    },
  });
  return calls;
}
