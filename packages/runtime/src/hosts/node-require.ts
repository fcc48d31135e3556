// Node's CommonJS loader: copies of modules for a context, and mocks for importers that were not compiled.
import type NodeModule from 'node:module';
import { remember } from '@liveseam/protocol';
import { checkAllowed, isPackage, planCopies } from '../graph';
import { noteAnswer } from '../link';
import { type Context, everMocked, mockFor, ownerOf, rootContext } from '../registry';
import { requireStandIn } from '../stand-in';
import { builtinId, isAbsolute, virtualId } from './files';

export interface CommonJsModule extends NodeModule {
  load(file: string): void;
  _compile(source: string, file: string, format?: string): unknown;
}

/** The parts of the loader that every require hook relies on. */
export interface ModuleInternals {
  new (id: string, parent?: NodeModule): CommonJsModule;
  prototype: CommonJsModule;
  createRequire: typeof NodeModule.createRequire;
  _extensions: Record<string, unknown>;
  _cache: Record<string, NodeModule>;
  _load(request: string, parent?: NodeModule | null, ...rest: unknown[]): unknown;
  _resolveFilename(request: string, parent?: NodeModule | null, ...rest: unknown[]): string;
}

export const Module = process.getBuiltinModule('node:module') as unknown as ModuleInternals;

const { sep } = process.getBuiltinModule('node:path');

/** Whether a require hook such as tsx's turns each ES module that is required into CommonJS. */
export const convertsOnRequire = (): boolean => '.tsx' in Module._extensions;

export const contextOfModule = new WeakMap<object, Context>();
const copies = new WeakMap<Context, Map<string, CommonJsModule>>();

/** The copy of a CommonJS module that a context has or needs; nothing if it shares the module. */
export function contextNeedingCopy(context: Context, id: string): Context | undefined {
  if (context === rootContext || !isAbsolute(id)) return undefined;
  if (!context.copies.has(id)) planCopies(context, id);
  const owner = ownerOf(context, id);
  return owner === rootContext ? undefined : owner;
}

export function requireCopy(owner: Context, id: string): unknown {
  const own = remember(copies, owner, () => new Map<string, CommonJsModule>());
  let copy = own.get(id);
  if (!copy) {
    copy = new Module(id);
    // Some modules run their command line when they have no parent.
    copy.parent = module;
    own.set(id, copy);
    contextOfModule.set(copy, owner);
    try {
      copy.load(id);
    } catch (error) {
      own.delete(id);
      throw error;
    }
  }
  return copy.exports;
}

let runnersModules: Set<NodeModule> | undefined;

/** Whatever was loaded before the first compiled file belongs to the runner, and gets no mocks. */
export function noteRunnersModules(): void {
  runnersModules ??= new Set(Object.values(Module._cache));
}

function isUsers(importer: NodeModule): boolean {
  if (importer.filename.startsWith(__dirname + sep)) return false;
  for (let each = importer; ; each = each.parent) {
    if (!isPackage(each.filename ?? '')) return true;
    if (!each.parent) return !runnersModules?.has(each);
  }
}

function idFor(request: string, parent: NodeModule): string {
  try {
    return builtinId(request) ?? Module._resolveFilename(request, parent);
  } catch {
    return virtualId(request, { file: parent.filename });
  }
}

let intercepting = false;

export function interceptRequire(
  requireIn: (context: Context, id: string, shared: () => unknown) => unknown,
): void {
  if (intercepting) return;
  intercepting = true;
  const load = Module._load;
  Module._load = function (request, parent, ...rest) {
    const shared = (): unknown => load.call(this, request, parent, ...rest);
    if (!parent?.filename || !isUsers(parent)) return shared();
    const context = contextOfModule.get(parent) ?? rootContext;
    if (everMocked.size === 0 && context === rootContext) return shared();
    const id = idFor(request, parent);
    if (id.startsWith(__dirname + sep)) return shared();
    checkAllowed(context, id, request, parent.filename);
    const mock = mockFor(id, context, parent.filename);
    if (!mock) return requireIn(context, id, shared);
    noteAnswer(mock, parent.filename);
    return requireStandIn(mock);
  };
}
