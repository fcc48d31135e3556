// Finds the Babel config files that bear on a folder, without loading Babel.
import { findProjectOptions, type ProjectOptions } from '@liveseam/babel-plugin/files';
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
  /** Liveseam's own, from package.json. */
  projectOptions: ProjectOptions | undefined;
  folders: Set<string>;
  files: Map<string, string>;
  /** Changes when a settings file in one of the folders appears, changes or goes. */
  signature: string;
}

export const isBabelConfig = (file: string): boolean => BABEL_FILES.has(basename(file));

/** Whether the scope's signature already says if this path exists. */
export const isCoveredBy = (scope: ConfigScope, path: string): boolean =>
  SETTINGS_FILES.has(basename(path)) && scope.folders.has(dirname(path));

const settingsIn = brieflyMemoised((folder): FolderSettings => {
  // One listing beats many probes, except above the project, where a folder may be huge or unlistable.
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
  folders
    .add(projectFolder)
    .add(root)
    .add(projectOptions?.root ?? root);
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
