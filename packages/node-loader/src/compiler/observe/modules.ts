// Notes the modules that are required, and gives Babel its own copies of the project's.
// A helper shared by the config and the tests must run where we can watch it, and the tests
// must not be left with the copy that was loaded uncompiled.
import type { ModuleInternals } from '../../../../runtime/src/hosts/node-require';
import {
  createRequire,
  dirname,
  isAbsolute,
  isBuiltin,
  join,
  Module,
  resolve,
  syncBuiltinESMExports,
} from '../builtins';
import { notePath } from '../cache/inputs';
import { isOurs, manifestIn, packageFolderOf, projectFolder } from '../project';
import { hasEsSyntax, noteEsImports } from './es-imports';
import { noteLinks } from './links';
import { chosenPackages, notePackage } from './packages';
import { whenObserving } from './state';

type Loaded = NodeJS.Module | undefined;

const { cache } = require;
const ownCopies = new Map<string, Loaded>();
const displaced = new Map<string, Loaded>();
const noted = new Set<string>();
const esModules = new Set<string>();
let hasEsPlugins = false;
let loadedEsModule = false;

function setCached(file: string, module: Loaded): void {
  if (module) cache[file] = module;
  else delete cache[file];
}

/** Passes our stand-ins on to `import { readFileSync } from 'node:fs'`. Done only when needed: it passes on spies too. */
function exposeWatchers(): void {
  hasEsPlugins = true;
  syncBuiltinESMExports();
}

function noteModule(file: string): void {
  if (noted.has(file)) return;
  noted.add(file);
  const installed = packageFolderOf(file);
  if (installed) {
    notePackage(installed);
    if (chosenPackages.has(installed)) notePath('content', file);
    const { name, type } = manifestIn(installed);
    if (type !== 'module' && !file.endsWith('.mjs')) return;
    loadedEsModule = true;
    if (chosenPackages.has(installed)) noteEsImports(file);
    if (!name?.startsWith('@babel/')) exposeWatchers();
  } else if (hasEsSyntax(file)) {
    esModules.add(file);
    noteEsImports(file);
    exposeWatchers();
  } else {
    notePath('content', file);
  }
}

/** A file that appears later may make a failed `require` succeed, or take the place of the file found. */
function noteCandidates(request: string, parent: string, found: string | undefined): void {
  if (request.startsWith('.') || isAbsolute(request)) {
    const path = resolve(dirname(parent), request);
    if (path !== found) for (const suffix of ['', '.js', '.json']) notePath('presence', path + suffix);
  } else if (found === undefined) {
    notePath('presence', join(projectFolder, 'node_modules', request));
  }
}

function prepareRequire(request: string, parent: string): void {
  const requiring = packageFolderOf(parent);
  // What one package requires of another is among its dependencies. Babel loads a plugin by its full path.
  const isDependency =
    requiring && !isAbsolute(request) && !(request[0] === '.' && chosenPackages.has(requiring));
  if (isBuiltin(request) || isDependency) return;
  let file: string | undefined;
  try {
    file = noted.has(request) ? request : createRequire(parent).resolve(request);
  } catch {
    // The real `require` reports it.
  }
  if (!isOurs(parent) && (!requiring || isAbsolute(request))) noteCandidates(request, parent, file);
  if (file === undefined || isOurs(file)) return;
  const installed = packageFolderOf(file);
  if (installed && !isOurs(parent)) chosenPackages.add(installed);
  noteModule(file);
  if (installed || esModules.has(file) || file.endsWith('.node') || displaced.has(file)) return;
  displaced.set(file, cache[file]);
  setCached(file, ownCopies.get(file));
}

/** Babel resolves a plugin by its name, and then requires the real path. */
function watchResolving(): () => void {
  const loader = Module as unknown as ModuleInternals;
  const real = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, ...rest) {
    const found = real.call(this, request, parent, ...rest);
    const { paths = [dirname(parent?.filename ?? found)] } = (rest[1] ?? {}) as { paths?: string[] };
    if (isAbsolute(found) && !isOurs(found))
      whenObserving(() => paths.forEach((folder) => noteLinks(request, folder, found)));
    return found;
  };
  return () => {
    loader._resolveFilename = real;
  };
}

/** Returns the function that stops watching. Start it last and stop it last: it publishes the state of the others. */
export function watchModules(): () => void {
  const real = Module.prototype.require;
  Module.prototype.require = function (this: NodeJS.Module, request: string): unknown {
    if (this?.filename) whenObserving(() => prepareRequire(request, this.filename));
    return real.call(this, request);
  };
  const stopResolving = watchResolving();
  if (hasEsPlugins) syncBuiltinESMExports();
  return () => {
    stopResolving();
    Module.prototype.require = real;
    for (const [file, module] of displaced) {
      ownCopies.set(file, cache[file]);
      setCached(file, module);
    }
    displaced.clear();
    // An ES module that was the first to import a built-in has left our stand-ins in its exports.
    if (hasEsPlugins || loadedEsModule) syncBuiltinESMExports();
    loadedEsModule = false;
  };
}
