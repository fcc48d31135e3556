// Where this process runs, and how the cache writes paths so that they stay right if the checkout moves.
import { attempt, isInPackage, packageOf } from '@liveseam/protocol';
import {
  env,
  existsSync,
  findUp,
  isAbsolute,
  join,
  parse,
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

/**
 * Babel's thread starts late, perhaps after a test has changed the directory or NODE_ENV. This environment variable
 * tells the thread what they were when the run started.
 */
export const START_VARIABLE = 'LIVESEAM_COMPILING_FOR';

export const [cwd, envName]: [string, string] = env[START_VARIABLE]
  ? JSON.parse(env[START_VARIABLE])
  : [process.cwd(), env.BABEL_ENV || env.NODE_ENV || 'test'];
export const START_VALUE = JSON.stringify([cwd, envName]);

export const projectFolder = findUp(cwd, (folder) => existsSync(join(folder, 'package.json'))) ?? cwd;
export const distFolder = __dirname;

/** Babel only answers for a given file. To learn the options for the project as a whole, we ask about this one. */
export const TYPICAL_FILE = join(projectFolder, 'index.js');

const projectPrefix = join(projectFolder, sep);

/** A package.json that is missing or broken counts as empty. */
export const parseManifest = (text = '{}'): Manifest =>
  attempt(() => JSON.parse(text.replace(/^\uFEFF/, '')) as Manifest | null) ?? {};

export const manifestIn = (folder: string): Manifest => parseManifest(readText(join(folder, 'package.json')));
export const isInProject = (path: string): boolean =>
  path === projectFolder || path.startsWith(projectPrefix);
export const isOurs = (file: string): boolean => file.startsWith(distFolder + sep);

/** Like `packageOf`, but if the project itself lies inside a node_modules folder, its own files are in no package. */
export const packageFolderOf = (path: string): string | undefined =>
  isInPackage(isInProject(path) ? path.slice(projectFolder.length) : path) ? packageOf(path) : undefined;

/** The path relative to the project. One that shares only the disk's root with it will not move, and stays absolute. */
export function toPortable(path: string): string {
  if (path.startsWith(projectPrefix)) return path.slice(projectPrefix.length);
  const top = projectFolder.indexOf(sep, parse(projectFolder).root.length);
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

/** The kind of call that must keep its column in the output on this host: see thread/keep-text/pinned-calls.ts. */
export const PINNED_CALLS = 'bun' in process.versions ? 'snapshots' : !assertReadsMaps && 'assertions';
