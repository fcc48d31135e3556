// The private parts of Node's CommonJS loader, on which every require hook relies. No other file touches them in the
// tests' thread. In Babel's thread, the compiler's observe/modules.ts wraps `_resolveFilename`.
import type NodeModule from 'node:module';
import { codedError } from '@liveseam/protocol';

type Parent = NodeModule | null | undefined;
type Load = (this: unknown, request: string, parent: Parent, ...rest: unknown[]) => unknown;
type Resolve = (this: unknown, request: string, parent?: Parent, ...rest: unknown[]) => string;
/** Deno passes further arguments after the format. */
type Compile = (
  this: NodeModule,
  ...args: [source: string, file: string, format?: string, ...unknown[]]
) => unknown;

interface CommonJsModule extends NodeModule {
  load(file: string): void;
  _compile: Compile;
}

interface Internals {
  new (id: string): CommonJsModule;
  prototype: CommonJsModule;
  _extensions: Record<string, (module: NodeModule, file: string) => void>;
  _cache: Record<string, NodeModule>;
  _load: Load;
  _resolveFilename: Resolve;
}

const Module = process.getBuiltinModule('node:module') as unknown as Internals;

/** Gives a private member of the loader, or fails with a clear error if this version of Node lacks it. */
function part<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  if (owner[name]) return owner[name];
  const problem = `The CommonJS loader of Node ${process.version} has no "${name}", which Liveseam needs to mock require().`;
  throw codedError('UNSUPPORTED', `${problem} Use an earlier Node, or a later Liveseam.`);
}

/** Bun has a `_load`, but its `require` does not call it. */
function wrapBunsRequire(wrap: (original: Load) => Load): void {
  const original = part(Module.prototype, 'require');
  const load = wrap((request, parent, ...rest) => Reflect.apply(original, parent, [request, ...rest]));
  Module.prototype.require = function (this: NodeModule, request: string, ...rest: unknown[]) {
    return load(request, this, ...rest);
  };
}

export function wrapLoad(wrap: (original: Load) => Load): void {
  if (process.versions.bun) wrapBunsRequire(wrap);
  else Module._load = wrap(part(Module, '_load'));
}

export function wrapResolve(wrap: (original: Resolve) => Resolve): void {
  Module._resolveFilename = wrap(part(Module, '_resolveFilename'));
}

/** `other` is any module of a loader that imitates Node's, such as Vitest's. That loader is then wrapped as well. */
export function wrapCompile(wrap: (original: Compile) => Compile, other?: NodeModule): void {
  const imitation = other ? (Object.getPrototypeOf(other) as CommonJsModule) : Module.prototype;
  for (const prototype of new Set([Module.prototype, imitation]))
    prototype._compile = wrap(part(prototype, '_compile'));
}

/** A file that the CommonJS loader is about to run. `format` is Node's name for it, such as "module-typescript". */
export type RequiredFile = { file: string; source: string; format?: string; module: NodeModule };

/**
 * Lets a host change each file before it runs. `compile` gives the code to run, with its format if that has changed. It
 * gives undefined to leave the file as it is, and "loaded" if it has filled the module's exports itself.
 */
export function compileRequires(
  compile: (required: RequiredFile) => { code: string; format?: string } | 'loaded' | undefined,
  other?: NodeModule,
): void {
  const wrap = (run: Compile): Compile =>
    function (source, file, format, ...rest) {
      // A source with no file behind it, such as that of `requireSource`, runs as it is.
      const compiled = file === this.filename ? compile({ file, source, format, module: this }) : undefined;
      if (compiled === 'loaded') return undefined;
      return run.call(this, compiled?.code ?? source, file, compiled?.format ?? format, ...rest);
    };
  wrapCompile(wrap, other);
}

export const resolveFilename = (request: string, parent?: Parent): string =>
  part(Module, '_resolveFilename').call(Module, request, parent);

/** Loads a file as `require` would, but with no parent module. */
export const loadFile = (path: string): unknown => part(Module, '_load').call(Module, path, null);

export const loadedModules = (): NodeModule[] => Object.values(part(Module, '_cache'));

/** The next `require` of the module's file runs it again. */
export const forgetModule = ({ filename }: NodeModule): boolean => delete part(Module, '_cache')[filename];

/** Whether a tool such as ts-node has registered a require hook for this extension. */
export function hasHookFor(extension: string): boolean {
  const hook = part(Module, '_extensions')[extension];
  // The first versions of Node that strip types do so in such a hook, which does not count.
  return hook !== undefined && !/^load[CM]?TS$/.test(hook.name);
}

// Taken now, before a test can stub it. Node sets the variable for a process that runs under `--watch`.
const sendToWatcher = process.env.WATCH_REPORT_DEPENDENCIES ? process.send?.bind(process) : undefined;
const watchedFiles = new Set<string>();

/** Makes `node --watch` run again when this file changes. Node does that itself only for the files that it loads. */
export function watchFile(path: string): void {
  if (!sendToWatcher || !process.connected || watchedFiles.has(path)) return;
  watchedFiles.add(path);
  sendToWatcher({ 'watch:require': [path] });
}

/** Runs a file as a new module, which is not put in Node's cache. `beforeRunning` gets the module while it is empty. */
export function loadUncached(path: string, beforeRunning: (module: NodeModule) => void): NodeModule {
  watchFile(path);
  const module = new Module(path);
  beforeRunning(module);
  part(module, 'load').call(module, path);
  return module;
}

/** Notes the loader as it is now. The function that this returns removes all wrappers that were added since. */
export function keepLoaderAsItIs(): () => void {
  const { _load, prototype } = Module;
  const { _compile, require } = prototype;
  return () => {
    Object.assign(prototype, { _compile, require });
    Module._load = _load;
  };
}

/** For Deno: fills the module's exports through Deno's loader of ES modules, which reads the file if it has not yet. */
export const fillFromEsModule = (module: NodeModule): void =>
  part(part(Module, '_extensions'), '.mjs')!(module, module.filename);

/** Runs an ES module that has no file, as a `require` of it would. */
export function requireSource(source: string, name: string): unknown {
  const module = new Module(name);
  part(module, '_compile').call(module, source, name, 'module');
  return module.exports;
}
