// Notes the modules that a config or a plugin loads, by wrapping this thread's `require`. This is the one file of the
// compiler that touches a private part of Node's loader, `Module._resolveFilename`.
import { attempt, codedError } from '@liveseam/protocol';
import * as node from '../../project/builtins';
import { isOurs, manifestIn, packageFolderOf, projectFolder } from '../../project/project';
import { findInstalled, isChosen, noteChosen, noteLinks, notePackage, packageNameIn } from './packages';
import { notePath, whenObserving } from './reads';

type ResolveFilename = (...parameters: [string, NodeJS.Module?, boolean?, { paths?: string[] }?]) => string;

const Module = process.getBuiltinModule('node:module');

const SPECIFIER = /\b(?:from|import|require\s*\()\s*(['"])([^'"\n]+)\1/g;
const ES_SYNTAX = /(?:^|[;}])\s*(?:import\s*[\w{*'"]|export\s*[\w{*])/m;

const required = new Set<string>();
const scanned = new Set<string>();

/** Notes a module's package, and its text if that matters: see packages.ts. Tells whether the text was noted. */
function noteModule(file: string): boolean {
  const installed = packageFolderOf(file);
  if (installed) notePackage(installed);
  if (installed && !isChosen(installed)) return false;
  notePath('content', file);
  return true;
}

const locate = (specifier: string, importer: string): string =>
  /^(\.|\/|file:)/.test(specifier)
    ? node.fileURLToPath(new URL(specifier, node.pathToFileURL(importer)))
    : node.createRequire(importer).resolve(specifier);

/**
 * Node 20 has no way to watch what a required ES module goes on to import, so its text is searched for paths. A false
 * match, say in a comment, only adds an input.
 */
function noteEsModule(file: string): void {
  if (scanned.has(file) || isOurs(file)) return;
  scanned.add(file);
  if (!noteModule(file)) return;
  for (const [, , specifier = ''] of (node.readText(file) ?? '').matchAll(SPECIFIER)) {
    if (node.isBuiltin(specifier)) continue;
    const target = attempt(() => locate(specifier, file));
    if (target) {
      const real = node.realPathOf(target) ?? target;
      noteLinks(specifier, node.dirname(file), real);
      if (!packageFolderOf(file)) noteChosen(real);
      noteEsModule(real);
    } else {
      // A package that has only an `import` entry cannot be resolved as `require` would do it.
      const name = packageNameIn(specifier);
      const folder = name && findInstalled(name, node.dirname(file));
      if (folder) notePackage(folder);
    }
  }
}

function isEsModule(file: string): boolean {
  const installed = packageFolderOf(file);
  if (installed) return manifestIn(installed).type === 'module' || file.endsWith('.mjs');
  return ES_SYNTAX.test(node.readText(file) ?? '');
}

/** A file that appears later may make a failed `require` succeed, or take the place of the file that was found. */
function noteCandidates(request: string, parent: string, found: string | undefined): void {
  if (request.startsWith('.') || node.isAbsolute(request)) {
    const path = node.resolve(node.dirname(parent), request);
    if (path !== found) for (const suffix of ['', '.js', '.json']) notePath('presence', path + suffix);
  } else if (found === undefined) {
    notePath('presence', node.join(projectFolder, 'node_modules', request));
  }
}

function noteRequire(request: string, parent: string): void {
  const requiring = packageFolderOf(parent);
  const isFullPath = node.isAbsolute(request);
  // What a package requires is covered by its package.json and those of its dependencies. The exceptions are a plugin,
  // which Babel loads by its full path, and the inner files of a package that the project has chosen.
  const isCovered = requiring && !isFullPath && !(request[0] === '.' && isChosen(requiring));
  if (node.isBuiltin(request) || isCovered) return;
  // If this fails, the real `require` reports it.
  const file = required.has(request) ? request : attempt(() => node.createRequire(parent).resolve(request));
  if (!isOurs(parent) && (!requiring || isFullPath)) noteCandidates(request, parent, file);
  if (file === undefined || isOurs(file)) return;
  if (!isOurs(parent)) noteChosen(file);
  if (required.has(file)) return;
  required.add(file);
  if (noteModule(file) && isEsModule(file)) noteEsModule(file);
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
    const paths = options?.paths ?? [node.dirname(parent?.filename ?? found)];
    if (node.isAbsolute(found) && !isOurs(found))
      whenObserving(() => paths.forEach((folder) => noteLinks(request, folder, found)));
    return found;
  };
}

/**
 * For a syntax error in an ES module, Node keeps the file's name in a hidden field, which does not reach another
 * thread. Such an error is known by its stack, which starts in Node's loader and not with a path or the caller of
 * `JSON.parse`.
 */
function nameBrokenModule(error: unknown, request: string): void {
  if (
    !(error instanceof SyntaxError) ||
    !/^SyntaxError.*\n\s+at .*node:internal\/modules\//.test(error.stack ?? '')
  )
    return;
  const place = `In ${request}, or in a module that it imports`;
  Object.assign(error, { stack: `${place}:\n${error.stack}`, message: `${place}: ${error.message}` });
}

export function watchModules(): void {
  const real = Module.prototype.require;
  Module.prototype.require = function (this: NodeJS.Module, request: string): unknown {
    if (this?.filename) whenObserving(() => noteRequire(request, this.filename));
    try {
      return real.call(this, request);
    } catch (error) {
      nameBrokenModule(error, request);
      throw error;
    }
  };
  watchResolving();
}
