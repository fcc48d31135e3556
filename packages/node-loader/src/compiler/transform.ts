// Runs Babel on one file, with the project's config. Call it inside `observe`.
import type { BabelFileResult, PluginItem, TransformOptions } from '@babel/core';
import type { Format, Outline } from '@liveseam/protocol';
import { isBabel7, loadBabel, pluginWith, resolveFrom } from './babel';
import { baseOptions, summariseConfig } from './babel-options';
import { dirname } from './builtins';
import type { ConfigScope } from './config-scope';
import { presetMissing } from './errors';
import { noteRead } from './observe/files';
import { whenObserving } from './observe/state';
import { projectFolder } from './project';
import { type CarriedMap, inlineComment, ownUrl, parseCarriedMap } from './source-map';
import {
  isTypeScript,
  mayHoldJsx,
  type ParserPlugin,
  standardSyntax,
  syntaxPlugin,
  withDialect,
} from './syntax';

export interface CompileRequest {
  file: string;
  source: string;
  /** Undefined if Node has not decided. */
  format: Format | undefined;
  /** Whether a later step, such as tsx or Node's type stripping, handles TypeScript and JSX. */
  claimed: boolean;
}

export interface Compiled {
  code: string;
  /** Undefined if the plugin left the file alone. */
  outline: Outline | undefined;
}

export interface Transformed extends Compiled {
  mapSources: string[];
}

export const outlineIn = (result: BabelFileResult | null): Outline | undefined =>
  (result?.metadata as { liveseam?: Outline } | undefined)?.liveseam;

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
  const { file, source, format, claimed } = request;
  const config = summariseConfig(file, format, scope);
  const inputMap = carried && parseCarriedMap(carried);
  const checksForJsx = !claimed && mayHoldJsx(file, source);
  const options: TransformOptions = {
    ...baseOptions(file, format, scope),
    ast: checksForJsx,
    code: true,
    compact: false,
    minified: false,
    retainLines: true,
    sourceMaps: true,
    sourceFileName: ownUrl(file),
    // The published types lack `false`.
    inputSourceMap: (inputMap ?? false) as TransformOptions['inputSourceMap'],
  };
  const ours: PluginItem[] = config.hasPlugin ? [] : [pluginWith(config.pluginOptions, config.pluginRoot)];
  const run = (presets: PluginItem[], syntax: ParserPlugin[]): BabelFileResult | null =>
    loadBabel().transformSync(source.slice(0, carried?.start), {
      ...options,
      plugins: [[syntaxPlugin, { syntax }], ...ours],
      presets,
    });

  const needsTypeScript = isTypeScript(file) && !config.transformsTypeScript;
  const presets = needsTypeScript && !claimed ? [typeScriptPreset(file)] : [];
  const syntax = [...standardSyntax(source), ...(mayHoldJsx(file, source) ? (['jsx'] as const) : [])];
  let result =
    needsTypeScript && claimed ? withDialect(file, source, (all) => run([], all)) : run(presets, syntax);
  // Only the output tells whether one of the config's plugins compiles JSX.
  if (result && checksForJsx && holdsJsx(result)) result = run([reactPreset(file), ...presets], syntax);
  if (!result?.map) return { code: source, outline: undefined, mapSources: [] };

  const { externalDependencies = [] } = result as { externalDependencies?: Iterable<string> };
  whenObserving(() => [...externalDependencies].forEach((path) => noteRead('content', path)));
  // On a line of its own, the comment would end the file where nothing maps, which changes c8's totals.
  const gap = /\/\/|^#!/.test(result.code!.slice(result.code!.lastIndexOf('\n') + 1)) ? '\n' : '';
  const code = result.code + gap + inlineComment(result.map, inputMap !== undefined);
  return { code, outline: outlineIn(result), mapSources: result.map.sources };
}
