// Adds Istanbul's counters before our stage, so that it counts what it counts without us and none of our code.
import type * as Babel from '@babel/core';
import { codedError } from '@liveseam/protocol';
import { requireInside } from '../running-jest';
import type { Call } from './jest-types';
import type { Mapped, ReadOutput } from './source-maps';

/** With the Babel, the plugin and the settings that Jest uses for a transformer that cannot do it. */
export function instrument({ code, map, unparsedMap }: ReadOutput, { file, options }: Call): Mapped {
  const requireAsJest = requireInside('@jest/transform');
  if (!requireAsJest)
    throw codedError(
      'UNSUPPORTED',
      `Cannot measure the coverage of ${file}: this Jest has no @jest/transform. Use --coverageProvider=v8.`,
    );
  const settings = {
    cwd: options.config.rootDir,
    exclude: [],
    extension: false,
    compact: false,
    // Istanbul cannot follow a map that is text, and then counts the compiler's helpers too. Parsing it for Istanbul
    // would move the totals on which a project's thresholds rest.
    inputSourceMap: unparsedMap,
    useInlineSourceMaps: false,
  };
  const result = (requireAsJest('@babel/core') as typeof Babel).transformSync(code, {
    filename: file,
    configFile: false,
    babelrc: false,
    caller: { name: '@jest/transform', supportsStaticESM: options.supportsStaticESM },
    plugins: [[requireAsJest.resolve('babel-plugin-istanbul'), settings]],
    auxiliaryCommentBefore: ' istanbul ignore next ',
    sourceMaps: true,
    // Babel changes the map that it is given, and the counters keep this one.
    inputSourceMap: (structuredClone(map) ?? false) as never,
  })!;
  return { code: result.code!, map: result.map ?? undefined };
}
