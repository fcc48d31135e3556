// Runs the Babel plugin on the JavaScript that the user's transformer has made. Reads no Babel config.
// Runs in the compiler's thread, as a bundle of its own.
import type * as Babel from '@babel/core';
import { isImportCall } from '@liveseam/babel-plugin/nodes';
import type { BabelTools } from '@liveseam/compiler';
import type { Options } from '@liveseam/protocol';
import type { Mapped } from './transformer/users-output';

export interface StageRequest {
  file: string;
  source: string;
  map: object | undefined;
  isModule: boolean;
  /** The transformer has already applied `include` and `exclude`. */
  options: Options;
  /** Pairs of an alias and the path that the user's transformer makes of it, such as `['@/db', '../db']`. */
  aliases: [string, string][];
}

export interface Staged extends Mapped {
  /** The paths that the file gives to the API, apart from virtual ones. */
  paths: string[];
}

/**
 * Our plugin shows the other plugins each path of a call such as `mock('@/db')` as an `import()`, and then uses what
 * they have made of it. So this plugin only has to rewrite those imports.
 */
const rewriteAliases = (aliases: Map<string, string>): Babel.PluginObj => ({
  visitor: {
    StringLiteral({ node, parent }) {
      if (isImportCall(parent)) node.value = aliases.get(node.value) ?? node.value;
    },
  },
});

/** Gives undefined for a file that is to stay as it is. */
export function compile(request: StageRequest, { runPlugin, plugin }: BabelTools): Staged | undefined {
  const { file, source, map, isModule, options, aliases } = request;
  try {
    const result = runPlugin(source, {
      filename: file,
      format: isModule ? 'module' : undefined,
      caller: { name: 'liveseam/jest', supportsStaticESM: isModule },
      plugins: [[plugin, options], ...(aliases.length > 0 ? [() => rewriteAliases(new Map(aliases))] : [])],
      inputSourceMap: map,
    })!;
    const { liveseamPaths } = result.metadata;
    if (!liveseamPaths || !/liveseam[/-]runtime/.test(result.code!)) return undefined;
    const paths = liveseamPaths.filter(([, { virtual }]) => !virtual).map(([path]) => path);
    return { code: result.code!, map: result.map ?? undefined, paths };
  } catch (error) {
    // The file is not JavaScript. Jest will fail on it too, with an error that tells how to transform it.
    if ((error as { code?: string }).code === 'BABEL_PARSE_ERROR') return undefined;
    throw error;
  }
}
