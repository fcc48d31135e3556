import { createFileFilter, type FileFilter, IN_PACKAGE } from '@liveseam/babel-plugin/files';
import type { Options } from '@liveseam/protocol';
import { cachedAnswer } from './cache/answers';
import { basename, dirname } from './project/builtins';
import { isBabelConfig, scopeOfFolder } from './project/config-scope';
import { isSourceFile } from './project/dialects';
import { brieflyMemoised } from './project/memo';
import { envName, fromPortable, isOurs, packageFolderOf, projectFolder } from './project/project';
import { runJob } from './run-job';

/** No file has this name. */
const PACKAGES_QUESTION = '/packages';

function decodeFilter(text: string): FileFilter {
  const { root, ...options } = JSON.parse(text, (_, value: { source?: string; flags?: string } | null) =>
    value?.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as Options & { root: string };
  if (options.include === undefined && options.exclude === undefined) return () => IN_PACKAGE;
  return createFileFilter(options, fromPortable(root));
}

/** Rules out most package files at once, so that the config need not be asked about each. */
function readPackageFilter(file: string): FileFilter {
  if (!scopeOfFolder(projectFolder).hasConfig) return () => IN_PACKAGE;
  const encoded = cachedAnswer(projectFolder, PACKAGES_QUESTION, (scope) =>
    runJob('filterOfPackages', { file, scope }),
  );
  return encoded === '' ? () => undefined : decodeFilter(encoded);
}

const packageFilters = brieflyMemoised((): { filter?: FileFilter } => ({}));

const reasonForPackage = (file: string): string | undefined =>
  (packageFilters(projectFolder).filter ??= readPackageFilter(file))(file);

/** Why a file is not compiled, or undefined if it is. */
export function skipReason(file: string): string | undefined {
  if (!isSourceFile(file)) return 'it is not a JavaScript or TypeScript file';
  if (envName === 'production') return `Babel's env is "production"`;
  if (isOurs(file)) return 'it is part of Liveseam';
  const packageReason = packageFolderOf(file) && reasonForPackage(file);
  if (packageReason) return packageReason;
  if (isBabelConfig(file)) return 'it is a Babel config';
  const folder = dirname(file);
  if (!scopeOfFolder(folder).hasConfig) return undefined;
  return (
    cachedAnswer(folder, basename(file), (scope) => runJob('reasonInConfig', { file, scope })) || undefined
  );
}
