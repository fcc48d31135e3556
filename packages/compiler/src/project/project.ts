// Where this process runs, and how paths are written so that they survive a move of the checkout.
import {
  env,
  existsSync,
  findUp,
  isAbsolute,
  join,
  parsePath,
  readText,
  relative,
  resolve,
  sep,
} from './builtins';

export interface Manifest {
  name?: string;
  version?: string;
  type?: string;
  babel?: unknown;
  dependencies?: Record<string, string>;
}

/** Babel's thread starts later, perhaps after a test has changed directory, so this variable tells it how things were. */
export const START_VARIABLE = 'LIVESEAM_COMPILING_FOR';

export const [cwd, envName]: [string, string] = env[START_VARIABLE]
  ? JSON.parse(env[START_VARIABLE])
  : [process.cwd(), env.BABEL_ENV || env.NODE_ENV || 'test'];
export const START_VALUE = JSON.stringify([cwd, envName]);

export const projectFolder = findUp(cwd, (folder) => existsSync(join(folder, 'package.json'))) ?? cwd;
export const distFolder = __dirname;

/** Stands for the project's files when asking the config about packages. */
export const TYPICAL_FILE = join(projectFolder, 'index.js');

const projectPrefix = join(projectFolder, sep);
const PACKAGES = `${sep}node_modules${sep}`;

export function parseManifest(text: string | undefined): Manifest {
  try {
    return (JSON.parse(text?.replace(/^\uFEFF/, '') ?? '{}') as Manifest | null) ?? {};
  } catch {
    return {};
  }
}

export const manifestIn = (folder: string): Manifest => parseManifest(readText(join(folder, 'package.json')));
export const isInProject = (path: string): boolean =>
  path === projectFolder || path.startsWith(projectPrefix);
export const isOurs = (file: string): boolean => file.startsWith(distFolder + sep);

/** The folder of the installed package that holds a path. A project that is itself installed is not one. */
export function packageFolderOf(path: string): string | undefined {
  const start = path.lastIndexOf(PACKAGES);
  if (start < 0 || (isInProject(path) && start < projectFolder.length)) return undefined;
  const [first = '', second] = path.slice(start + PACKAGES.length).split(sep, 2);
  return (
    path.slice(0, start + PACKAGES.length) + (first.startsWith('@') && second ? first + sep + second : first)
  );
}

/** Relative to the project, unless the two share only the disk's root and so will not move together. */
export function toPortable(path: string): string {
  if (path.startsWith(projectPrefix)) return path.slice(projectPrefix.length);
  const top = projectFolder.indexOf(sep, parsePath(projectFolder).root.length);
  const sharesTop = (path + sep).startsWith(top < 0 ? projectPrefix : projectFolder.slice(0, top + 1));
  return sharesTop ? relative(projectFolder, path) : path;
}

export function fromPortable(path: string): string {
  if (isAbsolute(path)) return path;
  return path === '' || path.startsWith('..') ? resolve(projectFolder, path) : projectPrefix + path;
}

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
/** From these versions on, Node's `assert` follows a source map to the text that it quotes. */
const assertReadsMaps = major > 24 || (major === 24 && minor >= 11) || (major === 22 && minor >= 22);

/** The calls whose column in the running code this host takes for their column on disk: see pinned-calls.ts. */
export const PINNED_CALLS = 'bun' in process.versions ? 'snapshots' : !assertReadsMaps && 'assertions';
