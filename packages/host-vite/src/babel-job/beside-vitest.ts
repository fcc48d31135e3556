// Two small Babel plugins that run before ours, to fit a file to the way in which Vitest will run it.
import type { NodePath, PluginObj, types as t } from '@babel/core';
import {
  identifier,
  importNamespace,
  isImportCall,
  keyOf,
  sourceOf,
  staticString,
} from '@liveseam/babel-plugin/nodes';

const TAKES_PATH = /^(mock|unmock|doMock|doUnmock)$/;

/**
 * `mock` for `vi.mock(…)`, and an empty string for any other call. Like Vitest's own hoisting, this goes by the name.
 */
function methodOf({ callee }: t.CallExpression): string {
  const isVitests =
    callee.type === 'MemberExpression' &&
    callee.object.type === 'Identifier' &&
    /^(vi|vitest)$/.test(callee.object.name);
  return (isVitests && keyOf(callee)) || '';
}

/**
 * Vitest hoists `vi.mock` and `vi.hoisted` after we have run, above the import of our runtime, and it recognises
 * `vi.mock(import('./a.js'))` by its shape. So `hide` takes the first argument of those calls away from our plugin, and
 * `reveal` puts it back. The paths that Vitest is told to mock are added to `mockedPaths`.
 */
export function besideVitest(mockedPaths: string[]): { hide: PluginObj; reveal: () => void } {
  const hidden = new Map<t.CallExpression['arguments'], t.CallExpression['arguments'][number]>();
  const hide: PluginObj = {
    visitor: {},
    pre({ code, path }) {
      if (!/\bvi(test)?\s*\./.test(code)) return;
      path.traverse({
        CallExpression({ node }) {
          const [first] = node.arguments;
          const method = methodOf(node);
          if (!first || !(method === 'hoisted' || TAKES_PATH.test(method))) return;
          const specifier = staticString(isImportCall(first) ? sourceOf(first) : first);
          if (specifier !== undefined && /^(mock|doMock)$/.test(method)) mockedPaths.push(specifier);
          hidden.set(node.arguments, first);
          node.arguments[0] = identifier('undefined');
        },
      });
    },
  };
  return { hide, reveal: () => hidden.forEach((argument, list) => (list[0] = argument)) };
}

/**
 * Vitest runs a `.js` file that is written as CommonJS as an ES module with a `require`. That `require` is Node's, and
 * would give an API that does not know its caller. So `require('liveseam')` becomes an import.
 */
export const importRequiredApi: PluginObj = {
  visitor: {},
  pre({ code, path: program }) {
    if (!/\brequire\s*\(\s*['"`]liveseam['"`]/.test(code)) return;
    const calls: NodePath[] = [];
    program.traverse({
      CallExpression(path) {
        const isRequire =
          path.get('callee').isIdentifier({ name: 'require' }) && !path.scope.hasBinding('require');
        if (isRequire && staticString(path.node.arguments[0]) === 'liveseam') calls.push(path);
      },
    });
    if (calls.length === 0) return;
    const name = program.scope.generateUid('liveseam');
    program.unshiftContainer('body', importNamespace(identifier(name), 'liveseam'));
    for (const call of calls) call.replaceWith(identifier(name));
    program.scope.crawl();
  },
};
