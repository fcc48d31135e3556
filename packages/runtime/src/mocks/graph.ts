// The graph of imports, read from the modules' outlines without running anything.
import {
  type Dependency,
  isPackage,
  type Outline,
  packageOf,
  quote,
  remember,
  virtualId,
} from '@liveseam/protocol';
import { type Context, outsideFreshCopies } from '../host/context';
import { host, tryResolve } from '../host/current';
import { failure } from '../support/errors';
import { mockFor } from './registry';

export interface Edge extends Dependency {
  id: string;
}

interface GraphNode extends Pick<Outline, 'computed' | 'patchesAtLoad' | 'makesFakes' | 'addsHooks'> {
  edges: Edge[];
  /** The modules that its own top-level calls mock. */
  mocks: string[];
}

const setUpFiles = new Set<string>();

/** The file's hoisted mocks apply to the whole run already, so the graph ends there, and no context loads it again. */
export const noteSetUpFile = (file: string): void => void setUpFiles.add(file);

export const isSetUpFile = (file: string): boolean => setUpFiles.has(file);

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
    ...outline,
    edges: outline.dependencies.map((each) => ({ ...each, id: idOf(each.specifier, each.kind) })),
    mocks: outline.hoisted.map((each) => idOf(each, outline.format === 'module' ? 'import' : 'require')),
  }));
}

/**
 * A package counts as importing nothing, unless it is compiled, a fresh copy is made of it, or `readsPackages` is set.
 */
export function nodeOf(id: string, context: Context, readsPackages = false): GraphNode {
  const force =
    readsPackages ||
    !isPackage(id) ||
    (packageOf(id) !== undefined && packageOf(id) === packageOf(context.fresh?.target));
  // A host that fetches outlines from a server may learn of this module later, so its answer is not cached.
  if (!host().inspector.answersAtOnce) return readNode(id, force);
  return remember(
    remember(graphs, outsideFreshCopies(context), () => new Map()),
    // The usual key is the id itself, so that each test file need not keep a new string for each module.
    force ? id : `unforced ${id}`,
    () => readNode(id, force),
  );
}

/** Walks the graph from some modules on. Returns each module that it reaches, with those that lead to it directly. */
export function walk(starts: string[], next: (id: string) => string[]): Map<string, string[]> {
  const reached = new Map<string, string[]>(starts.map((id) => [id, []]));
  for (const id of reached.keys()) for (const each of next(id)) remember(reached, each, () => []).push(id);
  return reached;
}

export const idsOf = (edges: Edge[]): string[] => edges.map(({ id }) => id);

/** Every module that loading this one may load, mocked ones included. */
export function reachable(start: string, context: Context): Set<string> {
  const below = (id: string): string[] => idsOf(nodeOf(id, context).edges);
  return new Set(
    walk(below(start), (id) => (mockFor(id, context)?.status === 'done' ? [] : below(id))).keys(),
  );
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
