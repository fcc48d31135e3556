// Decides whether a file is compiled. Every loaded file is asked about, so Babel is asked only where a config may
// matter.
import * as files from '@liveseam/babel-plugin/files';
import { attempt, decodeOptions, type Options } from '@liveseam/protocol';
import { cachedAnswer } from './cache/answers';
import { basename, dirname, readText } from './project/builtins';
import { isBabelConfig, scopeOfFolder } from './project/config-scope';
import { isSourceFile } from './project/dialects';
import { brieflyMemoised } from './project/memo';
import { envName, fromPortable, isOurs, packageFolderOf, projectFolder } from './project/project';
import { runJob } from './run-job';

/** The other questions in a folder's log are the names of its files, and no file can have this name. */
const PACKAGES_QUESTION = '/packages';

/** The filter for these options, over those in package.json. If neither has patterns, a quicker check will do. */
function filterWith(given: Options, root: string): files.FileFilter {
  const { options, skipReason } = files.combineOptions(
    given,
    root,
    scopeOfFolder(projectFolder).projectOptions,
  );
  if (options.include !== undefined || options.exclude !== undefined) return skipReason;
  return (file) => (packageFolderOf(file) ? files.IN_PACKAGE : undefined);
}

const filterWithoutConfig = brieflyMemoised((root) => filterWith({}, root));

/** Rules out most package files at once, so that the config need not be asked about each. */
function readPackageFilter(file: string): files.FileFilter {
  if (!scopeOfFolder(projectFolder).hasConfig) return filterWithoutConfig(projectFolder);
  const encoded = cachedAnswer(projectFolder, PACKAGES_QUESTION, (scope) =>
    runJob('filterOfPackages', { file, scope }),
  );
  if (encoded === '') return () => undefined;
  const { root, ...options } = decodeOptions<{ root: string }>(encoded);
  return filterWith(options, fromPortable(root));
}

const packageFilters = brieflyMemoised((): { filter?: files.FileFilter } => ({}));

const reasonForPackage = (file: string): string | undefined =>
  (packageFilters(projectFolder).filter ??= readPackageFilter(file))(file);

/** Why a file is not compiled, or undefined if it is. */
export function skipReason(file: string): string | undefined {
  if (!isSourceFile(file)) return 'it is not a JavaScript or TypeScript file';
  if (isOurs(file)) return 'it is part of Liveseam';
  const packageReason = packageFolderOf(file) && reasonForPackage(file);
  if (packageReason) return packageReason;
  if (isBabelConfig(file)) return 'it is a Babel config';
  const folder = dirname(file);
  if (!scopeOfFolder(folder).hasConfig)
    return filterWithoutConfig(projectFolder)(file) ?? files.reasonToBeOff(undefined, envName, true);
  const reason = cachedAnswer(folder, basename(file), (scope) => runJob('reasonInConfig', { file, scope }));
  return reason || undefined;
}

/**
 * Whether the user has asked for this file not to be compiled, by a comment or by an option. `given` are the options of
 * a host that takes its own, and reads no Babel config.
 */
export function isLeftOut(file: string, given?: Options): boolean {
  if (files.optsOut(readText(file) ?? '')) return true;
  if (given) return files.settingsAt(projectFolder, given).skipReason(file) !== undefined;
  // A config that we cannot load leaves nothing out.
  const reason = attempt(() => skipReason(file));
  // Switching the whole plugin off is no request about this file, so the user must still hear that a spy misses it.
  const whileOff = [false, undefined].map((enabled) => files.reasonToBeOff(enabled, envName, true));
  return reason !== undefined && !whileOff.includes(reason);
}
