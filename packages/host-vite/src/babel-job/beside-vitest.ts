// Vitest hoists its own calls after we have run, above the import of our runtime, and recognises
// `vi.mock(import('./a.js'))` by its shape. So those arguments are hidden from our plugin, then put back.
import type { PluginObj, types as t } from '@babel/core';
import { identifier, isImportCall, keyOf, sourceOf, staticString } from '@liveseam/babel-plugin/nodes';

const TAKES_PATH = /^(mock|unmock|doMock|doUnmock)$/;

function methodOf({ callee }: t.CallExpression): string {
  const isVitests =
    callee.type === 'MemberExpression' &&
    callee.object.type === 'Identifier' &&
    /^(vi|vitest)$/.test(callee.object.name);
  return (isVitests && keyOf(callee)) || '';
}

/** Adds the paths that Vitest is told to mock to `mockedPaths`. */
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
