// All that Babel's thread can be asked. Each job takes and gives plain data, and names the file that it is for.
import type * as Babel from '@babel/core';
import { combineOptions, reasonToBeOff, withinStack } from '@liveseam/babel-plugin/files';
import { encodeOptions, hasCode } from '@liveseam/protocol';
import type { ConfigScope } from '../project/config-scope';
import { formatOf } from '../project/node-format';
import { envName, toPortable, TYPICAL_FILE } from '../project/project';
import type { CompileRequest } from '../project/request';
import type { CarriedMap } from '../project/source-map';
import { loadBabel, loadPlugin } from './babel';
import { type ConfigSummary, summariseConfig } from './babel-options';
import { readExports, readOutline } from './inspect';
import { transformKeepingText } from './keep-text';
import { observe } from './observe';
import { type ParserPlugin, standardSyntax } from './syntax';
import { transform, type Transformed } from './transform';

/** What a host's own job gets to work with. */
export interface BabelTools {
  babel: typeof Babel;
  /** For output that is to run. Gives a source map. */
  transformKeepingText: typeof transformKeepingText;
  plugin: Babel.PluginTarget;
  /** What this Babel's parser must be told of, to read all that Node can. */
  standardSyntax(source: string): ParserPlugin[];
}

interface HostJob {
  compile(request: unknown, tools: BabelTools): unknown;
}

type InScope = { file: string; scope: ConfigScope };
type Source = { file: string; source: string };

function encodeFilter({ pluginOptions: { include, exclude }, pluginRoot }: ConfigSummary): string {
  return encodeOptions({ include, exclude, root: toPortable(pluginRoot) });
}

export const jobs = {
  /** A missing preset is an answer to cache, since the hooks may try another way after it on every run. */
  transform(
    input: CompileRequest & InScope & { carried?: CarriedMap },
  ): Transformed | { presetMissing: string } {
    const { file, scope, carried } = input;
    try {
      return withinStack(file, () => observe(file, scope, () => transform(input, scope, carried)));
    } catch (error) {
      if (hasCode(error, 'PRESET_MISSING')) return { presetMissing: (error as Error).message };
      throw error;
    }
  },

  exports: ({ file, source }: Source) => readExports(file, source),

  outline: ({ file, source, outlineOnly }: Source & { outlineOnly: boolean }) =>
    readOutline(file, source, outlineOnly),

  /** Why the config leaves the file out. Empty if it does not. */
  reasonInConfig: ({ file, scope }: InScope): string =>
    observe(file, scope, () => {
      const { ignored, pluginOptions, pluginRoot } = summariseConfig(file, formatOf(file), scope);
      if (ignored) return `Babel's "ignore" or "only" setting leaves it out`;
      const { skipReason } = combineOptions(pluginOptions, pluginRoot, scope.projectOptions);
      return skipReason(file) ?? reasonToBeOff(pluginOptions.enabled, envName, true) ?? '';
    }),

  /** The plugin's `include` and `exclude`, as JSON. Empty if the config must be asked about each file. */
  filterOfPackages: ({ scope }: InScope): string =>
    observe(TYPICAL_FILE, scope, () => {
      const config = summariseConfig(TYPICAL_FILE, undefined, scope);
      return config.ignored ? '' : encodeFilter(config);
    }),

  ofHost: ({ jobFile, ...request }: Source & { jobFile: string }): unknown =>
    observe(request.file, undefined, () =>
      (require(jobFile) as HostJob).compile(request, {
        babel: loadBabel(),
        transformKeepingText,
        plugin: loadPlugin(),
        standardSyntax,
      }),
    ),
};

export type Jobs = typeof jobs;
