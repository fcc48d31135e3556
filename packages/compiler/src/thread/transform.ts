// Runs Babel on one file, with the project's config. Call it inside `observe`.
import type { BabelFileResult, PluginItem, TransformOptions } from '@babel/core';
import { codedError, type Outline } from '@liveseam/protocol';
import { createRequire, dirname, join } from '../project/builtins';
import type { ConfigScope } from '../project/config-scope';
import { isTypeScript, mayHoldJsx } from '../project/dialects';
import { projectFolder, TYPICAL_FILE } from '../project/project';
import type { Compiled, CompileRequest } from '../project/request';
import { type CarriedMap, inlineComment, ownUrl, parseCarriedMap } from '../project/source-map';
import { isBabel7, loadBabel, pluginWith, resolveFrom } from './babel';
import { baseOptions, summariseConfig } from './babel-options';
import { transformKeepingText } from './keep-text';
import { noteRead } from './observe/files';
import { notePath } from './observe/reads';
import { whenObserving } from './observe/state';
import { type ParserPlugin, standardSyntax, syntaxPlugin, withDialect } from './syntax';

export interface Transformed extends Compiled {
  mapSources: string[];
}

export const outlineIn = (result: BabelFileResult | null): Outline | undefined =>
  (result?.metadata as { liveseam?: Outline } | undefined)?.liveseam;

function presetMissing(file: string, dialect: string, preset: string): Error {
  // The error is cached, until the preset turns up in one of these places.
  const folders = [TYPICAL_FILE, file].flatMap((from) => createRequire(from).resolve.paths(preset) ?? []);
  whenObserving(() => folders.forEach((folder) => notePath('presence', join(folder, preset))));
  return codedError(
    'PRESET_MISSING',
    `${file} is written in ${dialect}, and nothing is set up to compile that. ` +
      `Run "npm install --save-dev ${preset}"; Liveseam uses it without any config.`,
  );
}

function fallbackPreset(file: string, dialect: string, name: string, options: object): PluginItem {
  const preset = resolveFrom([projectFolder, dirname(file)], name);
  if (preset === undefined) throw presetMissing(file, dialect, name);
  // Named, so that it does not replace the config's own use of the preset.
  return [preset, options, 'liveseam/register'];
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
  loadBabel().types.traverseFast(ast, ({ type }) => {
    found ||= type === 'JSXElement' || type === 'JSXFragment';
  });
  return found;
}

export function transform(request: CompileRequest, scope: ConfigScope, carried?: CarriedMap): Transformed {
  const { file, source, format, claimed, isFinished, hostCompiles } = request;
  const config = summariseConfig(file, format, scope);
  // A config that does not list our plugin may be meant for a build, and was never used on these files.
  const usesConfig = config.hasPlugin || !(isFinished || hostCompiles);
  const inputMap = carried && parseCarriedMap(carried);
  const checksForJsx = !claimed && mayHoldJsx(file, source);
  const options: TransformOptions = {
    ...baseOptions(file, format, usesConfig ? scope : undefined),
    ast: checksForJsx,
    code: true,
    sourceFileName: ownUrl(file),
    // The published types lack `false`.
    inputSourceMap: (inputMap ?? false) as TransformOptions['inputSourceMap'],
  };
  const ours: PluginItem[] = config.hasPlugin
    ? []
    : [pluginWith(request.options ?? config.pluginOptions, config.pluginRoot)];
  const run = (presets: PluginItem[], syntax: ParserPlugin[]): BabelFileResult | null =>
    transformKeepingText(source.slice(0, carried?.start), {
      ...options,
      plugins: [[syntaxPlugin, { syntax }], ...ours],
      presets,
    });

  const needsTypeScript = isTypeScript(file) && !isFinished && !(usesConfig && config.transformsTypeScript);
  const presets = needsTypeScript && !claimed ? [typeScriptPreset(file)] : [];
  const syntax = [...standardSyntax(source), ...(mayHoldJsx(file, source) ? (['jsx'] as const) : [])];
  let result =
    needsTypeScript && claimed ? withDialect(file, source, (all) => run([], all)) : run(presets, syntax);
  // Only the output tells whether one of the config's plugins compiles JSX.
  if (result && checksForJsx && holdsJsx(result)) result = run([reactPreset(file), ...presets], syntax);
  if (!result?.map) return { code: source, outline: undefined, mapSources: [] };

  const { externalDependencies = [] } = result as { externalDependencies?: Iterable<string> };
  whenObserving(() => [...externalDependencies].forEach((path) => noteRead('content', path)));
  const awaitsCompiler = claimed && (isTypeScript(file) || mayHoldJsx(file, source));
  // Where the comment stands bears on c8's totals. A later loader may map each line of ours to that line on disk.
  const code =
    result.code +
    (inputMap ? '\n' : '') +
    inlineComment(result.map, inputMap !== undefined || awaitsCompiler);
  return { code, outline: outlineIn(result), mapSources: result.map.sources };
}
