// Compiles one file with the project's Babel config. Call these functions inside `observe`.
import type { BabelFileResult, ConfigItem, PluginItem, TransformOptions } from '@babel/core';
import { codedError, type Format, type PluginOptions } from '@liveseam/protocol';
import { basename, createRequire, dirname, join } from '../project/builtins';
import { type ConfigScope, scopeOf } from '../project/config-scope';
import { isTypeScript, mayHoldJsx } from '../project/dialects';
import type { MapComment } from '../project/map-comment';
import { envName, packageFolderOf, projectFolder, TYPICAL_FILE } from '../project/project';
import type { Compiled, CompileRequest } from '../project/request';
import { inlineComment, rebasedMapAt } from '../source-maps';
import { isBabel7, loadBabel, pluginWith, resolveFrom } from './babel';
import { noteRead } from './observe/files';
import { notePath, whenObserving } from './observe/reads';
import { baseOptions, callerFor, type PluginResult, runPlugin } from './run-plugin';
import { type ParserPlugin, withDialect } from './syntax';

export interface Transformed extends Compiled {
  mapSources: string[];
}

/** What the project's config says about one file. */
interface ConfigSummary {
  /** Babel's `ignore`, `only` or .babelignore leaves the file out. */
  ignored?: boolean;
  hasPlugin?: boolean;
  pluginOptions: PluginOptions;
  /** The folder that the options' patterns are relative to. */
  pluginRoot: string;
  transformsTypeScript?: boolean;
}

const NO_CONFIG: ConfigSummary = { pluginOptions: {}, pluginRoot: projectFolder };

/** The folder of the config file that lists the plugin with these options. It matters only if they hold patterns. */
function folderOfListing(options: TransformOptions, pluginOptions: PluginOptions = {}): string | undefined {
  if ((pluginOptions.include ?? pluginOptions.exclude ?? pluginOptions.internals) === undefined)
    return undefined;
  const items = (loadBabel().loadPartialConfigSync(options)?.options.plugins ?? []) as ConfigItem[];
  return items.find((item) => item.options === pluginOptions)?.dirname;
}

export function summariseConfig(file: string, format: Format | undefined, scope: ConfigScope): ConfigSummary {
  if (!scope.hasConfig) return NO_CONFIG;
  const options = baseOptions(file, format, scope);
  const loaded = loadBabel().loadOptionsSync(options);
  if (loaded === null) return { ...NO_CONFIG, ignored: true };
  const ours = loaded.plugins.find(({ key }) => key === 'liveseam');
  // A .babelrc does not apply inside node_modules. But its `include` may name a package, which then gets its options.
  const inherits = !ours && packageFolderOf(file) !== undefined;
  const defaults = inherits ? summariseConfig(TYPICAL_FILE, undefined, scopeOf(TYPICAL_FILE)) : NO_CONFIG;
  return {
    hasPlugin: ours !== undefined,
    pluginOptions: ours?.options ?? defaults.pluginOptions,
    pluginRoot: ours ? (folderOfListing(options, ours.options) ?? scope.root) : defaults.pluginRoot,
    transformsTypeScript: loaded.plugins.some(({ key }) => key === 'transform-typescript'),
  };
}

/** An installed preset, for a dialect that the config does not compile. */
function fallbackPreset(file: string, dialect: string, name: string, options: object): PluginItem {
  const preset = resolveFrom([projectFolder, dirname(file)], name);
  // The third item is a name, without which Babel would replace the config's own use of the preset.
  if (preset !== undefined) return [preset, options, 'liveseam/register'];
  // The error is cached, so the places where the preset may be installed later are among its inputs.
  const folders = [TYPICAL_FILE, file].flatMap((from) => createRequire(from).resolve.paths(name) ?? []);
  whenObserving(() => folders.forEach((folder) => notePath('presence', join(folder, name))));
  throw codedError(
    'PRESET_MISSING',
    `${file} is written in ${dialect}, and nothing is set up to compile that. ` +
      `Run "npm install --save-dev ${name}"; Liveseam uses it without any config.`,
  );
}

const typeScriptPreset = (file: string): PluginItem =>
  fallbackPreset(
    file,
    'TypeScript',
    '@babel/preset-typescript',
    isBabel7() ? { allowDeclareFields: true } : {},
  );

const reactPreset = (file: string): PluginItem =>
  fallbackPreset(file, 'JSX', '@babel/preset-react', { runtime: 'automatic', development: false });

function holdsJsx({ ast }: BabelFileResult): boolean {
  let found = false;
  loadBabel().types.traverseFast(ast, ({ type }) => void (found ||= /^JSX(Element|Fragment)$/.test(type)));
  return found;
}

export function transform(request: CompileRequest, scope: ConfigScope, comment?: MapComment): Transformed {
  const { file, source, format, claimed, isFinished, hostCompiles, defersImports } = request;
  const config = summariseConfig(file, format, scope);
  // Where another compiler handles the tests, a config that does not list our plugin may be meant for a build only.
  const usesConfig = config.hasPlugin || !(isFinished || hostCompiles);
  const inputMap = comment && rebasedMapAt(comment, source);
  const mayBeJsx = mayHoldJsx(file, source);
  const run = (
    presets: PluginItem[],
    syntax: ParserPlugin[] = mayBeJsx ? ['jsx'] : [],
  ): PluginResult | null =>
    runPlugin(source.slice(0, comment?.start), {
      filename: file,
      format,
      scope: usesConfig ? scope : undefined,
      envName,
      caller: { ...callerFor(format), ...(defersImports && { defersImports }) },
      syntax,
      presets,
      plugins: config.hasPlugin
        ? []
        : [pluginWith(request.options ?? config.pluginOptions, config.pluginRoot)],
      ast: mayBeJsx && !claimed,
      code: true,
      // The file's URL relative to itself, which stays right if the checkout moves.
      sourceFileName: encodeURIComponent(basename(file)),
      inputSourceMap: inputMap,
    });

  const needsTypeScript = isTypeScript(file) && !isFinished && !(usesConfig && config.transformsTypeScript);
  const presets = needsTypeScript && !claimed ? [typeScriptPreset(file)] : [];
  let result = needsTypeScript && claimed ? withDialect(file, source, (all) => run([], all)) : run(presets);
  // Only the output tells whether one of the config's plugins compiles JSX.
  if (result?.ast && holdsJsx(result)) result = run([reactPreset(file), ...presets]);
  if (!result?.map) return { code: source, outline: undefined, mapSources: [] };

  whenObserving(() => result.externalDependencies?.forEach((path) => noteRead('content', path)));
  // Every process parses every map, so the source's text is left out: Node and c8 read it from disk. It stays if
  // another compiler comes before or after us, since the map may then be the only record of the original text.
  const { sources, names, mappings, sourcesContent } = result.map;
  const isInChain = inputMap !== undefined || (claimed && (isTypeScript(file) || mayBeJsx));
  const map = { version: 3, sources, names, mappings, ...(isInChain && { sourcesContent }) };
  // The comment gets a line of its own only if the source had such a line. A later loader may map each line of our
  // output to the same line on disk, and one more line would then change c8's totals.
  const code = result.code + (inputMap ? '\n' : '') + inlineComment(map);
  return { code, outline: result.metadata.liveseam, mapSources: sources };
}
