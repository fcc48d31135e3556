import { combineOptions, type FileFilter, IN_PACKAGE, reasonToBeOff } from '@liveseam/babel-plugin/files';
import { decodeOptions, type Options } from '@liveseam/protocol';
import { cachedAnswer } from './cache/answers';
import { basename, dirname } from './project/builtins';
import { isBabelConfig, scopeOfFolder } from './project/config-scope';
import { isSourceFile } from './project/dialects';
import { brieflyMemoised } from './project/memo';
import { envName, fromPortable, isOurs, packageFolderOf, projectFolder } from './project/project';
import { runJob } from './run-job';

/** No file has this name. */
const PACKAGES_QUESTION = '/packages';

/** These options over those in package.json. Without any, this is quick. */
function filterWith(given: Options, root: string): FileFilter {
  const { options, skipReason } = combineOptions(given, root, scopeOfFolder(projectFolder).projectOptions);
  if (options.include !== undefined || options.exclude !== undefined) return skipReason;
  return (file) => (packageFolderOf(file) ? IN_PACKAGE : undefined);
}

const filterWithoutConfig = brieflyMemoised((root) => filterWith({}, root));

/** Rules out most package files at once, so that the config need not be asked about each. */
function readPackageFilter(file: string): FileFilter {
  if (!scopeOfFolder(projectFolder).hasConfig) return filterWithoutConfig(projectFolder);
  const encoded = cachedAnswer(projectFolder, PACKAGES_QUESTION, (scope) =>
    runJob('filterOfPackages', { file, scope }),
  );
  if (encoded === '') return () => undefined;
  const { root, ...options } = decodeOptions<{ root: string }>(encoded);
  return filterWith(options, fromPortable(root));
}

const packageFilters = brieflyMemoised((): { filter?: FileFilter } => ({}));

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
    return filterWithoutConfig(projectFolder)(file) ?? reasonToBeOff(undefined, envName, true);
  return (
    cachedAnswer(folder, basename(file), (scope) => runJob('reasonInConfig', { file, scope })) || undefined
  );
}
