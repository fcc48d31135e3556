// Runs the Babel plugin on the JavaScript that the user's transformer has made. Reads no Babel config.
// Runs in the compiler's thread, as a bundle of its own.
import type * as Babel from '@babel/core';
import { withinStack } from '@liveseam/babel-plugin/files';
import type { BabelTools } from '@liveseam/compiler';
import type { Options } from '@liveseam/protocol';
import type { Mapped } from './transformer/source-maps';

export interface StageRequest {
  file: string;
  source: string;
  map: object | undefined;
  isModule: boolean;
  unusedMocks: Options['unusedMocks'];
}

function runBabel(request: StageRequest, { babel, plugin, standardSyntax }: BabelTools): Mapped | undefined {
  const { file, source, map, isModule, unusedMocks } = request;
  const result = babel.transformSync(source, {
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
    plugins: [[plugin, { include: [], exclude: [], unusedMocks: unusedMocks ?? 'warn' }]],
    compact: false,
    sourceMaps: true,
    inputSourceMap: (map ?? false) as Babel.TransformOptions['inputSourceMap'],
  })!;
  const isChanged = 'liveseam' in result.metadata! && /liveseam[/-]runtime/.test(result.code!);
  return isChanged ? { code: result.code!, map: result.map ?? undefined } : undefined;
}

/** Gives nothing for a file that is to stay as it is. */
export function compile(request: StageRequest, tools: BabelTools): Mapped | undefined {
  try {
    return withinStack(request.file, () => runBabel(request, tools));
  } catch (error) {
    // It is no JavaScript, and Jest's own error tells how to transform it.
    if ((error as { code?: string }).code === 'BABEL_PARSE_ERROR') return undefined;
    throw error;
  }
}
