// Notes the modules that are required.
import { codedError } from '@liveseam/protocol';
import { createRequire, dirname, isAbsolute, isBuiltin, join, resolve } from '../../project/builtins';
import { isOurs, manifestIn, packageFolderOf, projectFolder } from '../../project/project';
import { hasEsSyntax, noteEsImports } from './es-imports';
import { noteLinks } from './links';
import { isChosen, noteChosen, notePackage } from './packages';
import { notePath } from './reads';
import { whenObserving } from './state';

type ResolveFilename = (
  request: string,
  parent?: NodeJS.Module,
  isMain?: boolean,
  options?: { paths?: string[] },
) => string;

const Module = process.getBuiltinModule('node:module');
const noted = new Set<string>();

function noteModule(file: string): void {
  if (noted.has(file)) return;
  noted.add(file);
  const installed = packageFolderOf(file);
  if (installed) notePackage(installed);
  if (installed && !isChosen(installed)) return;
  notePath('content', file);
  const isEsModule = installed
    ? manifestIn(installed).type === 'module' || file.endsWith('.mjs')
    : hasEsSyntax(file);
  if (isEsModule) noteEsImports(file);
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

function noteRequire(request: string, parent: string): void {
  const requiring = packageFolderOf(parent);
  // What one package requires of another is among its dependencies. Babel loads a plugin by its full path.
  const isDependency = requiring && !isAbsolute(request) && !(request[0] === '.' && isChosen(requiring));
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
  if (installed && !isOurs(parent)) noteChosen(installed);
  noteModule(file);
}

/** Babel resolves a plugin by its name, and then requires the real path. Only this private function sees both. */
function watchResolving(): void {
  const loader = Module as unknown as { _resolveFilename: ResolveFilename };
  const real = loader._resolveFilename;
  if (typeof real !== 'function')
    throw codedError(
      'UNSUPPORTED',
      `Node ${process.version} has no Module._resolveFilename, which Liveseam's cache needs. Use an earlier Node.`,
    );
  loader._resolveFilename = function (...parameters) {
    const found = real.apply(this, parameters);
    const [request, parent, , options] = parameters;
    const paths = options?.paths ?? [dirname(parent?.filename ?? found)];
    if (isAbsolute(found) && !isOurs(found))
      whenObserving(() => paths.forEach((folder) => noteLinks(request, folder, found)));
    return found;
  };
}

export function watchModules(): void {
  const real = Module.prototype.require;
  Module.prototype.require = function (this: NodeJS.Module, request: string): unknown {
    if (this?.filename) whenObserving(() => noteRequire(request, this.filename));
    return real.call(this, request);
  };
  watchResolving();
}
