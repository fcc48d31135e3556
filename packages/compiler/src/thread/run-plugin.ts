// The one function that runs Babel with our plugin, for every host, and the options that all those runs share.
import type { BabelFileResult, TransformCaller, TransformOptions } from '@babel/core';
import { withinStack } from '@liveseam/babel-plugin/files';
import type { Format, Outline } from '@liveseam/protocol';
import type { ConfigScope } from '../project/config-scope';
import { envName, projectFolder } from '../project/project';
import { transformKeepingText } from './keep-text';
import { type ParserPlugin, syntaxPlugin } from './syntax';

/**
 * Babel's own options, which win over `baseOptions`, and these. Our plugin must be among `plugins` or in the config.
 */
export interface PluginRun extends Omit<TransformOptions, 'caller' | 'inputSourceMap'> {
  filename: string;
  /** Anything but `module` is parsed as a script or as a module, whichever its syntax says. */
  format?: Format;
  /** Where to find the project's Babel config. Without it, no config is read. */
  scope?: ConfigScope;
  /** What the parser must accept beyond the syntax that Node itself does. */
  syntax?: readonly ParserPlugin[];
  /** The plugin reads more fields of the caller than Babel's types have: see its capabilities.ts. */
  caller?: TransformCaller & Record<string, unknown>;
  inputSourceMap?: object;
}

/** What the plugin leaves in Babel's `metadata`, unless it leaves the file alone. */
export interface PluginMetadata {
  liveseam?: Outline;
  /** The paths that the file gives to the API. */
  liveseamPaths?: [path: string, options: { virtual: boolean }][];
}

export type PluginResult = BabelFileResult & { metadata: PluginMetadata; externalDependencies?: Set<string> };

export const callerFor = (format: Format | undefined): NonNullable<PluginRun['caller']> => ({
  name: 'liveseam/register',
  supportsStaticESM: format !== 'commonjs',
  supportsDynamicImport: true,
  supportsTopLevelAwait: true,
  supportsExportNamespaceFrom: format !== 'commonjs',
  format,
});

export function baseOptions(file: string, format: Format | undefined, scope?: ConfigScope): TransformOptions {
  const root = scope?.root ?? projectFolder;
  // Where we know that there is no config, Babel is spared the search for one.
  const search = scope?.hasConfig
    ? scope.trustsBabelrc && { babelrcRoots: true }
    : { configFile: false, babelrc: false, browserslistConfigFile: false };
  return {
    filename: file,
    cwd: root,
    root,
    // The jobs that take no scope are only for tests, and with another name the plugin might switch itself off.
    envName: scope ? envName : 'test',
    caller: callerFor(format),
    sourceType: format === 'module' ? 'module' : 'unambiguous',
    // Node wraps CommonJS in a function, so `return` and `new.target` are allowed at its top level.
    parserOpts:
      format === 'module' ? {} : { allowReturnOutsideFunction: true, allowNewTargetOutsideFunction: true },
    // Colours would end up in reports and assertions.
    highlightCode: false,
    ...search,
  } as TransformOptions;
}

/** Gives null for a file that the config's `ignore` or `only` leaves out. */
export function runPlugin(source: string, run: PluginRun): PluginResult | null {
  const { format, scope, syntax = [], plugins, inputSourceMap = false, ...rest } = run;
  const options = {
    ...baseOptions(run.filename, format, scope),
    ...rest,
    plugins: [[syntaxPlugin, { syntax }], ...(plugins ?? [])],
    // `false` keeps Babel from looking for a map itself. The published types lack that value.
    inputSourceMap: inputSourceMap as never,
  };
  return withinStack(run.filename, () => transformKeepingText(source, options)) as PluginResult | null;
}
