// Runs the Babel plugin on the JavaScript that the user's transformer has made. Reads no Babel config.
// Runs in the compiler's thread, as a bundle of its own.
import type * as Babel from '@babel/core';
import { withinStack } from '@liveseam/babel-plugin/files';
import { isImportCall } from '@liveseam/babel-plugin/nodes';
import type { BabelTools } from '@liveseam/compiler';
import type { Options } from '@liveseam/protocol';
import type { Mapped } from './transformer/source-maps';

export interface StageRequest {
  file: string;
  source: string;
  map: object | undefined;
  isModule: boolean;
  options: Options;
  /** What the user's transformer makes of these paths in an import. */
  aliases: [string, string][];
}

export interface Staged extends Mapped {
  /** The paths that the file gives to the API, apart from virtual ones. */
  paths: string[];
}

/** The plugin shows each path of the API to the other plugins as an `import()`, and heeds what they make of it. */
const rewriteImports = (aliases: Map<string, string>): Babel.PluginObj => ({
  visitor: {
    StringLiteral({ node, parent }) {
      if (isImportCall(parent)) node.value = aliases.get(node.value) ?? node.value;
    },
  },
});

function runBabel(
  request: StageRequest,
  { transformKeepingText, plugin, standardSyntax }: BabelTools,
): Staged | undefined {
  const { file, source, map, isModule, options, aliases } = request;
  const result = transformKeepingText(source, {
    filename: file,
    caller: { name: 'liveseam/jest', supportsStaticESM: isModule },
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    envName: 'test',
    highlightCode: false,
    sourceType: isModule ? 'module' : 'unambiguous',
    parserOpts: {
      plugins: standardSyntax(source),
      ...(!isModule && { allowReturnOutsideFunction: true, allowNewTargetOutsideFunction: true }),
    },
    // The transformer has applied `include` and `exclude`.
    plugins: [[plugin, options], ...(aliases.length > 0 ? [() => rewriteImports(new Map(aliases))] : [])],
    inputSourceMap: (map ?? false) as Babel.TransformOptions['inputSourceMap'],
  })!;
  const { liveseamPaths } = result.metadata as { liveseamPaths?: [string, { virtual: boolean }][] };
  if (!liveseamPaths || !/liveseam[/-]runtime/.test(result.code!)) return undefined;
  const paths = liveseamPaths.filter(([, { virtual }]) => !virtual).map(([path]) => path);
  return { code: result.code!, map: result.map ?? undefined, paths };
}

/** Gives nothing for a file that is to stay as it is. */
export function compile(request: StageRequest, tools: BabelTools): Staged | undefined {
  try {
    return withinStack(request.file, () => runBabel(request, tools));
  } catch (error) {
    // It is no JavaScript, and Jest's own error tells how to transform it.
    if ((error as { code?: string }).code === 'BABEL_PARSE_ERROR') return undefined;
    throw error;
  }
}
