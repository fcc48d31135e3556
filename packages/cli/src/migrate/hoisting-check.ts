// Asks the plugin itself whether it can hoist a file's mocks, so that the rules for that stand in one place.
import type { NodePath, PluginTarget, types as t } from '@babel/core';
import { hasCode } from '@liveseam/protocol';
import { loadBabel } from '../source/babel';
import { parse } from '../source/parse';
import type { Conversion } from './conversion';
import { type Binding, immediateParts, loadedBy, variablesUsedIn } from './read/syntax';

/** Whether all that it needs is constants of its own file, which can always be hoisted. Asking the plugin takes time. */
export function isSelfContained({ path }: Conversion, toolVariables: Binding[]): boolean {
  const parts = new Set<NodePath>([path]);
  for (const part of parts) {
    for (const binding of variablesUsedIn(part).filter((each) => !toolVariables.includes(each))) {
      const isLoaded =
        binding.kind === 'module' || immediateParts(binding.path).some(({ node }) => loadedBy(node));
      if (!binding.constant || isLoaded) return false;
      parts.add(binding.path);
    }
  }
  return true;
}

export function parseConverted(path: string, text: string): t.File {
  try {
    return parse(path, text);
  } catch (cause) {
    throw new Error(
      'the converted text would not parse, which is a fault in Liveseam. Convert the file by hand',
      { cause },
    );
  }
}

/** The plugin's objection, without its code frame. */
export function findHoistingProblem(path: string, text: string): string | undefined {
  const tree = parseConverted(path, text);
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
