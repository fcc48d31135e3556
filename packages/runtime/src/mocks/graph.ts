// Who loads what, read from outlines without running anything.
import { type Dependency, isInPackage, packageOf, quote, remember, virtualId } from '@liveseam/protocol';
import { type Context, outsideFreshCopies } from '../host/context';
import { host, tryResolve } from '../host/current';
import { failure } from '../support/errors';
import { mockFor } from './registry';

export interface Edge extends Dependency {
  id: string;
}

interface GraphNode {
  edges: Edge[];
  computed: boolean;
  /** The modules that its own top-level calls mock. */
  mocks: string[];
  patchesAtLoad?: boolean;
}

const setUpFiles = new Set<string>();

/** The file's top-level mocks have run for every test file, so it never loads again. */
export const noteSetUpFile = (file: string): void => void setUpFiles.add(file);

export const isSetUpFile = (file: string): boolean => setUpFiles.has(file);

const patchingForRun = new Set<string>();

export const notePatchesForRun = (file: string): void => void patchingForRun.add(file);

export const patchesForRun = (file: string): boolean => patchingForRun.has(file);

export const isPackage = (id: string): boolean => /^(node|virtual|address):/.test(id) || isInPackage(id);

// Kept per test file, so that a watcher's next run reads the files again.
const graphs = new WeakMap<Context, Map<string, GraphNode>>();
const resolved = new WeakMap<object, GraphNode>();
const LEAF: GraphNode = { edges: [], computed: false, mocks: [] };

function readNode(id: string, force: boolean): GraphNode {
  const outline = setUpFiles.has(id) ? undefined : host().inspector.outlineOf(id, force);
  if (!outline) return LEAF;
  const from = { file: id };
  const idOf = (specifier: string, kind: Dependency['kind']): string =>
    tryResolve(specifier, from, kind) ?? tryResolve(specifier, from, 'require') ?? virtualId(specifier, id);
  return remember(resolved, outline, () => ({
    edges: outline.dependencies.map((each) => ({ ...each, id: idOf(each.specifier, each.kind) })),
    computed: outline.computed,
    patchesAtLoad: outline.patchesAtLoad,
    mocks: outline.hoisted.map((each) => idOf(each, outline.format === 'module' ? 'import' : 'require')),
  }));
}

/** Unless `readsPackages`, a package is a leaf if it is neither compiled nor the very target of a fresh copy. */
export function nodeOf(id: string, context: Context, readsPackages = false): GraphNode {
  const force =
    readsPackages ||
    !isPackage(id) ||
    (packageOf(id) !== undefined && packageOf(id) === packageOf(context.fresh?.target));
  return remember(
    remember(graphs, outsideFreshCopies(context), () => new Map()),
    `${force} ${id}`,
    () => readNode(id, force),
  );
}

/** The edges along which a real module loads. */
export function realEdges(id: string, context: Context): Edge[] {
  return nodeOf(id, context).edges.filter((edge) => !mockFor(edge.id, context, id));
}

/** Every module that loading this one may load, mocked ones included. */
export function reachable(start: string, context: Context): Set<string> {
  const found = new Set(nodeOf(start, context).edges.map((edge) => edge.id));
  for (const id of found) {
    if (mockFor(id, context)?.status !== 'done')
      for (const edge of nodeOf(id, context).edges) found.add(edge.id);
  }
  return found;
}

/** Enforces a fresh copy's `allow` list on a load, and on all that loads with it. */
export function checkAllowed(
  context: Context,
  id: string,
  specifier: string,
  importer: string,
  seen?: Set<string>,
): void {
  const { allow, target } = context.fresh ?? {};
  if (!allow || mockFor(id, context, importer) || seen?.has(id)) return;
  seen = (seen ?? new Set()).add(id);
  if (id !== target && !allow.has(id)) {
    const problem = `${importer} loads ${quote(specifier)}, which is neither mocked nor allowed.`;
    throw failure('NOT_ALLOWED', `${problem} Mock it, or add it to the "allow" list.`);
  }
  for (const edge of nodeOf(id, context).edges)
    if (edge.eager) checkAllowed(context, edge.id, edge.specifier, id, seen);
}
