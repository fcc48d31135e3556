// Finds the Babel config files that apply to a folder, without loading Babel. A warm run needs them for its cache keys.
import { findProjectOptions, type ProjectOptions } from '@liveseam/babel-plugin/files';
import type { Format } from '@liveseam/protocol';
import { basename, dirname, existsSync, findUp, join, listFolder, readText } from './builtins';
import { hash } from './hash';
import { brieflyMemoised } from './memo';
import { isInProject, packageFolderOf, parseManifest, projectFolder, toPortable } from './project';

const EXTENSIONS = ['.js', '.cjs', '.mjs', '.json', '.ts', '.cts', '.mts'];
const ROOT_CONFIGS = EXTENSIONS.map((extension) => `babel.config${extension}`);
const RELATIVE_CONFIGS = ['', ...EXTENSIONS].map((extension) => `.babelrc${extension}`);
const BABEL_FILES = new Set([...ROOT_CONFIGS, ...RELATIVE_CONFIGS, '.babelignore']);
const SETTINGS_FILES = new Set([...BABEL_FILES, 'package.json', '.browserslistrc', 'browserslist']);

interface FolderSettings {
  /** The hash of each settings file in the folder, by path. */
  files: Map<string, string>;
  configuresBabel: boolean;
  isPackage: boolean;
  packageType: string | undefined;
}

export interface ConfigScope {
  /** Babel's `root`. */
  root: string;
  /** Whether `.babelrc` files apply even though the package is not at Babel's root. */
  trustsBabelrc: boolean;
  hasConfig: boolean;
  /** The `type` in the nearest package.json. */
  packageType: string | undefined;
  /** The options under the key `liveseam` in package.json. */
  projectOptions: ProjectOptions | undefined;
  /** The folders that were searched for settings files. */
  folders: Set<string>;
  /** The hash of each settings file in those folders, by path. */
  files: Map<string, string>;
  /** Changes when a settings file in one of the folders appears, changes or goes. */
  signature: string;
}

export const isBabelConfig = (file: string): boolean => BABEL_FILES.has(basename(file));

/** Whether the scope's signature already says if this path exists. */
export const isCoveredBy = (scope: ConfigScope, path: string): boolean =>
  SETTINGS_FILES.has(basename(path)) && scope.folders.has(dirname(path));

const settingsIn = brieflyMemoised((folder): FolderSettings => {
  // One listing is quicker than a check for each name. But above the project, a folder may be huge or unreadable.
  const listing = isInProject(folder) ? listFolder(folder) : undefined;
  const names =
    listing?.filter((name) => SETTINGS_FILES.has(name)).sort() ??
    [...SETTINGS_FILES].filter((name) => existsSync(join(folder, name))).sort();
  const texts = new Map(names.map((name) => [name, readText(join(folder, name)) ?? '']));
  const manifest = parseManifest(texts.get('package.json'));
  return {
    files: new Map([...texts].map(([name, text]) => [join(folder, name), hash(text)])),
    configuresBabel: manifest.babel !== undefined || names.some((name) => BABEL_FILES.has(name)),
    isPackage: texts.has('package.json'),
    packageType: manifest.type,
  };
});

const rootConfigAbove = brieflyMemoised((folder): string | undefined => {
  const { files } = settingsIn(folder);
  if (files.size > 0 && ROOT_CONFIGS.some((name) => files.has(join(folder, name)))) return folder;
  // A config outside the repository belongs to something else.
  if (folder === dirname(folder) || existsSync(join(folder, '.git'))) return undefined;
  return rootConfigAbove(dirname(folder));
});

const projectOptionsFrom = brieflyMemoised(findProjectOptions);

export const scopeOfFolder = brieflyMemoised((folder): ConfigScope => {
  const isInstalled = packageFolderOf(folder) !== undefined;
  const projectRoot = rootConfigAbove(projectFolder);
  const root = projectRoot ?? (isInstalled ? undefined : rootConfigAbove(folder)) ?? projectFolder;
  const folders = new Set<string>();
  const ownPackage = findUp(folder, (candidate) => {
    folders.add(candidate);
    return settingsIn(candidate).isPackage || basename(candidate) === 'node_modules';
  });
  const projectOptions = projectOptionsFrom(projectFolder);
  for (const each of [projectFolder, root, projectOptions?.root ?? root]) folders.add(each);
  const settings = [...folders].map(settingsIn);
  const files = new Map(settings.flatMap((found) => [...found.files]));
  return {
    root,
    trustsBabelrc:
      !isInstalled && (ownPackage === projectFolder || projectRoot === undefined) && ownPackage !== root,
    hasConfig: settings.some((found) => found.configuresBabel),
    packageType: ownPackage && settingsIn(ownPackage).packageType,
    projectOptions,
    folders,
    files,
    signature: hash([...files].map(([file, content]) => toPortable(file) + content).join('\0')),
  };
});

export const scopeOf = (file: string): ConfigScope => scopeOfFolder(dirname(file));

/** The format that Node gives a file by its name and its package.json. Undefined where Node would go by its syntax. */
export function formatOf(file: string): Format | undefined {
  if (/\.m[jt]s$/.test(file)) return 'module';
  if (/\.c[jt]s$/.test(file)) return 'commonjs';
  const { packageType } = scopeOf(file);
  return packageType === 'module' || packageType === 'commonjs' ? packageType : undefined;
}
