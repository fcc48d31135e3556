import type { Options, Pattern } from '@liveseam/protocol';
import { createFileFilter, type FileFilter } from '../../../babel-plugin/src/files';
import { type ConfigSummary, summariseConfig, TYPICAL_FILE } from './babel-options';
import { basename, dirname } from './builtins';
import { cachedAnswer } from './cache/answers';
import { type ConfigScope, isBabelConfig, scopeOfFolder } from './config-scope';
import { brieflyMemoised } from './memo';
import { formatOf } from './node-format';
import { observe } from './observe';
import { envName, fromPortable, isOurs, packageFolderOf, projectFolder, toPortable } from './project';
import { isSourceFile } from './syntax';

const IN_PACKAGE = 'it is in node_modules, and the "include" option does not name it';
/** No file has this name. */
const PACKAGES_QUESTION = '/packages';

function encodeFilter({ pluginOptions: { include, exclude }, pluginRoot }: ConfigSummary): string {
  return JSON.stringify({ include, exclude, root: toPortable(pluginRoot) }, (_, value: Pattern) =>
    value instanceof RegExp ? { source: value.source, flags: value.flags } : value,
  );
}

function decodeFilter(text: string): FileFilter {
  const { root, ...options } = JSON.parse(text, (_, value: { source?: string; flags?: string } | null) =>
    value?.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as Options & { root: string };
  if (options.include === undefined && options.exclude === undefined) return () => IN_PACKAGE;
  return createFileFilter(options, fromPortable(root));
}

/** Rules out most package files at once, so that the config need not be asked about each. */
const packageFilterOf = brieflyMemoised((folder): FileFilter => {
  if (!scopeOfFolder(folder).hasConfig) return () => IN_PACKAGE;
  const encoded = cachedAnswer(folder, PACKAGES_QUESTION, (scope) =>
    observe(TYPICAL_FILE, scope, () => {
      const config = summariseConfig(TYPICAL_FILE, undefined, scope);
      return config.ignored ? '' : encodeFilter(config);
    }),
  );
  return encoded === '' ? () => undefined : decodeFilter(encoded);
});

function askConfig(file: string, scope: ConfigScope): string | undefined {
  return observe(file, scope, () => {
    const { ignored, pluginOptions, pluginRoot } = summariseConfig(file, formatOf(file), scope);
    if (ignored) return `Babel's "ignore" or "only" setting leaves it out`;
    return createFileFilter(pluginOptions, pluginRoot)(file);
  });
}

/** Why a file is not compiled, or undefined if it is. */
export function skipReason(file: string): string | undefined {
  if (!isSourceFile(file)) return 'it is not a JavaScript or TypeScript file';
  if (envName === 'production') return `Babel's env is "production"`;
  if (isOurs(file)) return 'it is part of Liveseam';
  const packageReason = packageFolderOf(file) && packageFilterOf(projectFolder)(file);
  if (packageReason) return packageReason;
  if (isBabelConfig(file)) return 'it is a Babel config';
  const folder = dirname(file);
  if (!scopeOfFolder(folder).hasConfig) return undefined;
  return cachedAnswer(folder, basename(file), (scope) => askConfig(file, scope) ?? '') || undefined;
}
