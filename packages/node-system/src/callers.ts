// Tells whether the code that is running is a package of the user's, and not the runner, a loader or Node itself.
import { foldersAbove, packageOf, remember } from '@liveseam/protocol';
import { idOfFile, idOfUrl, pathOf } from './ids';

// Taken now, before a test can spy on them.
const { existsSync, readFileSync, realpathSync } = process.getBuiltinModule('node:fs');

const DEEPEST_FRAME = 30;
/** `util.promisify` stands between a caller and the function. */
const GO_BETWEEN = /^node:(internal\/)?util$/;
/** The frames of Node's loaders that run a module. In any other, a hook is at work. */
const RUNS_MODULE = /_compile|run|evaluate/;

/**
 * Bun drops the frame of a function that ends in a call, so the project's code, or nothing, shows in the place of the
 * package that it has called. Bun's runner and loader are native, so only its built-ins must be ruled out.
 */
const DROPS_FRAMES = process.versions.bun !== undefined;

const entered = new Set<string>();
/** The folders of the packages that the user's code loads, and of all that those depend on. */
const usersFolders = new Set<string>();
const idsOfFrames = new Map<string, string>();

/** Not its peers: a package of matchers has the runner as one. */
function dependenciesOf(folder: string): string[] {
  try {
    const manifest = JSON.parse(readFileSync(pathOf(`${folder}/package.json`), 'utf8')) as Record<
      string,
      object
    >;
    return Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
  } catch {
    return [];
  }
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

/** A package may also require one that its manifest does not name. */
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

function framesBelow(callee: object): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, {
    prepareStackTrace: (_: Error, frames: unknown) => frames,
    stackTraceLimit: DEEPEST_FRAME,
  });
  try {
    Error.captureStackTrace(holder, callee as () => void);
    return holder.stack!;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** A require hook that the user's own code has loaded, such as ts-node's, is still a loader. */
function isInLoaderHook(frames: NodeJS.CallSite[]): boolean {
  const loaders = frames.find((frame) => frame.getFileName()?.startsWith('node:internal/modules/'));
  return loaders !== undefined && !RUNS_MODULE.test(loaders.getFunctionName() ?? 'run');
}

let isAsking = false;

/** `callee` is the function that was called. `entries` gives the files of packages that compiled code has loaded. */
export function isCalledByUsersPackage(callee: object, entries: () => string[]): boolean {
  if (isAsking) return false;
  isAsking = true;
  try {
    const frames = framesBelow(callee);
    const place = frames.map((frame) => frame.getFileName()).find((each) => each && !GO_BETWEEN.test(each));
    if (!place?.includes('node_modules')) return DROPS_FRAMES && !/^(node|internal|bun):/.test(place ?? '');
    if (isInLoaderHook(frames)) return false;
    for (const id of entries()) if (!entered.has(id) && entered.add(id)) addPackage(packageOf(id));
    return isUsersPackage(remember(idsOfFrames, place, () => idOfUrl(idOfFile(place))));
  } finally {
    isAsking = false;
  }
}
