// Tells whether the code that is running is a package of the user's, and not the runner, a loader or Node itself.
import {
  attempt,
  callersOf,
  foldersAbove,
  type Frame,
  isInPackage,
  packageOf,
  remember,
} from '@liveseam/protocol';
import { idOfFile, idOfUrl, pathOf } from './ids';

// Taken now, before a test can spy on them.
const { existsSync, readFileSync, realpathSync } = process.getBuiltinModule('node:fs');

const DEEPEST_FRAME = 30;
/** The frames of `util.promisify` stand between the real caller and the function, and are skipped. */
const GO_BETWEEN = /^node:(internal\/)?util$/;
/** The functions of Node's loaders that run a module's code. Under any other of their functions, a hook is running. */
const RUNS_MODULE = /_compile|run|evaluate/;

/**
 * Bun drops the frame of a function that ends in a call. A package's frame may therefore be missing, and any caller may
 * be a package. Bun's runner and loader are native code, so only its built-in modules have to be ruled out.
 */
const DROPS_FRAMES = process.versions.bun !== undefined;

const entered = new Set<string>();
/** The folders of the packages that the user's code loads, and of all that those depend on. */
const usersFolders = new Set<string>();
const idsOfFrames = new Map<string, string>();

/** Peer dependencies are left out, because a package of matchers has the test runner as one. */
function dependenciesOf(folder: string): string[] {
  const manifest = attempt(() => JSON.parse(readFileSync(pathOf(`${folder}/package.json`), 'utf8')));
  return Object.keys({ ...manifest?.dependencies, ...manifest?.optionalDependencies });
}

function addPackage(folder: string | undefined): void {
  if (folder === undefined || usersFolders.has(folder)) return;
  usersFolders.add(folder);
  for (const name of dependenciesOf(folder)) {
    const places = [folder, ...foldersAbove(folder)].map((each) => pathOf(`${each}/node_modules/${name}`));
    const found = places.find((each) => existsSync(each));
    if (found) addPackage(idOfFile(realpathSync.native(found)));
  }
}

/**
 * A package may require one that its manifest does not name, so the chain of modules that required a file counts too.
 */
function isUsersPackage(id: string): boolean {
  const seen = new Set<string>();
  for (let file: string | undefined = id; file && !seen.has(file);) {
    seen.add(file);
    const folder = packageOf(file);
    if (folder === undefined || usersFolders.has(folder)) return folder !== undefined;
    const parent: string | undefined = require.cache[pathOf(file)]?.parent?.filename;
    file = parent && idOfFile(parent);
  }
  return false;
}

/** A require hook that the user's own code has loaded, such as ts-node's, is still a loader. */
function isInLoaderHook(frames: Frame[]): boolean {
  const loaders = frames.find((frame) => frame.getFileName()?.startsWith('node:internal/modules/'));
  return loaders !== undefined && !RUNS_MODULE.test(loaders.getFunctionName() ?? 'run');
}

/** Finding the answer calls built-ins that may be patched too. Those inner calls get the real ones. */
let isAsking = false;

/** `callee` is the function that was called. `entries` gives the files of packages that compiled code has loaded. */
export function isCalledByUsersPackage(callee: object, entries: () => string[]): boolean {
  if (isAsking) return false;
  isAsking = true;
  try {
    const frames = callersOf(callee, DEEPEST_FRAME);
    const place = frames.map((frame) => frame.getFileName()).find((each) => each && !GO_BETWEEN.test(each));
    if (!place || !isInPackage(place)) return DROPS_FRAMES && !/^(node|internal|bun):/.test(place ?? '');
    if (isInLoaderHook(frames)) return false;
    for (const id of entries()) if (!entered.has(id) && entered.add(id)) addPackage(packageOf(id));
    return isUsersPackage(remember(idsOfFrames, place, () => idOfUrl(idOfFile(place))));
  } finally {
    isAsking = false;
  }
}
