// Asks the plugin itself whether it can hoist a file's mocks, so that the rules for that stand in one place.
import type { NodePath, PluginTarget } from '@babel/core';
import { hasCode } from '@liveseam/protocol';
import { loadBabel } from '../source/babel';
import { parse } from '../source/parse';
import type { Conversion } from './conversion';
import { type Binding, bindingOf } from './read/syntax';

/** Whether all that it needs is constants of its own file, which can always be hoisted. Asking the plugin takes time. */
export function isSelfContained({ path }: Conversion, toolVariables: Binding[]): boolean {
  const parts = new Set<NodePath>([path]);
  let isSo = true;
  for (const part of parts) {
    part.traverse({
      Identifier(each) {
        const binding = each.isReferencedIdentifier() ? bindingOf(each) : undefined;
        if (!binding?.scope.path.isProgram() || toolVariables.includes(binding)) return;
        isSo &&= binding.constant && binding.kind !== 'module';
        parts.add(binding.path);
      },
      CallExpression: ({ node }) =>
        void (isSo &&= part === path || node.callee.type !== 'Identifier' || node.callee.name !== 'require'),
    });
  }
  return isSo;
}

/** The plugin's objection, without its code frame. Throws if the text does not parse. */
export function findHoistingProblem(path: string, text: string): string | undefined {
  const tree = parse(path, text);
  const plugin = (require('@liveseam/babel-plugin') as { default: PluginTarget }).default;
  try {
    loadBabel().transformFromAstSync(tree, text, {
      filename: path,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      highlightCode: false,
      envName: 'test',
      code: false,
      cloneInputAst: false,
      plugins: [[plugin, { include: [], exclude: [] }]],
    });
    return undefined;
  } catch (error) {
    if (!hasCode(error, 'CANNOT_HOIST')) return undefined;
    return /\[LIVESEAM_CANNOT_HOIST\] (.*?)\.?$/m.exec((error as Error).message)?.[1];
  }
}
