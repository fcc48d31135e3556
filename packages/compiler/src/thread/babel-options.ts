// The options that every run of Babel shares, and what the project's config adds to them.
import type { ConfigItem, TransformCaller, TransformOptions } from '@babel/core';
import type { Format, PluginOptions } from '@liveseam/protocol';
import { type ConfigScope, scopeOf } from '../project/config-scope';
import { envName, packageFolderOf, projectFolder, TYPICAL_FILE } from '../project/project';
import { loadBabel } from './babel';

export interface ConfigSummary {
  /** By Babel's `ignore`, `only` or .babelignore. */
  ignored: boolean;
  hasPlugin: boolean;
  pluginOptions: PluginOptions;
  /** The folder that the options' patterns are relative to. */
  pluginRoot: string;
  transformsTypeScript: boolean;
}

interface LoadedPlugin {
  key?: string;
  options?: PluginOptions;
}

const NO_CONFIG: ConfigSummary = {
  ignored: false,
  hasPlugin: false,
  pluginOptions: {},
  pluginRoot: projectFolder,
  transformsTypeScript: false,
};

export function callerFor(format: Format | undefined, extra?: { outlineOnly: boolean }): TransformCaller {
  const caller = {
    name: 'liveseam/register',
    supportsStaticESM: format !== 'commonjs',
    supportsDynamicImport: true,
    supportsTopLevelAwait: true,
    supportsExportNamespaceFrom: format !== 'commonjs',
    format,
    ...extra,
  };
  return caller;
}

/** Without a scope, or with one that has no config, Babel is spared the search. */
export function baseOptions(file: string, format: Format | undefined, scope?: ConfigScope): TransformOptions {
  const root = scope?.root ?? projectFolder;
  const search = scope?.hasConfig
    ? scope.trustsBabelrc && { babelrcRoots: true }
    : { configFile: false, babelrc: false, browserslistConfigFile: false };
  return {
    filename: file,
    cwd: root,
    root,
    envName,
    caller: callerFor(format),
    sourceType: format === 'module' ? 'module' : 'unambiguous',
    // Node wraps CommonJS in a function.
    parserOpts:
      format === 'module' ? {} : { allowReturnOutsideFunction: true, allowNewTargetOutsideFunction: true },
    // Colours would end up in reports and assertions.
    highlightCode: false,
    ...search,
  } as TransformOptions;
}

/** The folder of the config file that lists the plugin with these options. */
function folderOfListing(
  options: TransformOptions,
  pluginOptions: PluginOptions | undefined,
): string | undefined {
  const { include, exclude, internals } = pluginOptions ?? {};
  if ((include ?? exclude ?? internals) === undefined) return undefined;
  const items = (loadBabel().loadPartialConfigSync(options)?.options.plugins ?? []) as ConfigItem[];
  return items.find((item) => item.options === pluginOptions)?.dirname;
}

/** Call it inside `observe`. */
export function summariseConfig(file: string, format: Format | undefined, scope: ConfigScope): ConfigSummary {
  if (!scope.hasConfig) return NO_CONFIG;
  const options = baseOptions(file, format, scope);
  const loaded = loadBabel().loadOptionsSync(options) as { plugins: LoadedPlugin[] } | null;
  if (loaded === null) return { ...NO_CONFIG, ignored: true };
  const ours = loaded.plugins.find(({ key }) => key === 'liveseam');
  // A .babelrc does not reach into node_modules, but the packages that it includes are meant.
  const inherits = !ours && packageFolderOf(file) !== undefined;
  const defaults = inherits ? summariseConfig(TYPICAL_FILE, undefined, scopeOf(TYPICAL_FILE)) : NO_CONFIG;
  return {
    ignored: false,
    hasPlugin: ours !== undefined,
    pluginOptions: ours?.options ?? defaults.pluginOptions,
    pluginRoot: ours ? (folderOfListing(options, ours.options) ?? scope.root) : defaults.pluginRoot,
    transformsTypeScript: loaded.plugins.some(({ key }) => key === 'transform-typescript'),
  };
}
