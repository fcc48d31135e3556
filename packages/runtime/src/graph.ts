// Works out, without running anything, which modules lead to a mock and so need an instance of their own.
import { type Dependency, quote, remember } from '@liveseam/protocol';
import { failure } from './errors';
import { host, tryResolve } from './host';
import { type Context, entryFor, mockFor } from './registry';

export interface Edge extends Dependency {
  id: string;
}

interface GraphNode {
  edges: Edge[];
  computed: boolean;
  /** For a helper: the modules that its own top-level calls mock. */
  mocks: string[];
}

/** Files whose top-level mocks have run for every test file: set-up files. They never load again. */
export const setUpFiles = new Set<string>();

export const isPackage = (id: string): boolean => /^(node|virtual):|[/\\]node_modules[/\\]/.test(id);

// Kept per test file, so that a watcher's next run reads the files again.
const graphs = new WeakMap<Context, Map<string, GraphNode>>();
const resolved = new WeakMap<object, GraphNode>();
const LEAF: GraphNode = { edges: [], computed: false, mocks: [] };

function readNode(id: string, force: boolean): GraphNode {
  const outline = setUpFiles.has(id) ? undefined : host.outlineOf?.(id, force);
  if (!outline) return LEAF;
  const from = { file: id };
  const idOf = (specifier: string, kind: Dependency['kind']): string =>
    tryResolve(specifier, from, kind) ??
    tryResolve(specifier, from, 'require') ??
    host.virtualId(specifier, from);
  return remember(resolved, outline, () => ({
    edges: outline.dependencies.map((each) => ({ ...each, id: idOf(each.specifier, each.kind) })),
    computed: outline.computed,
    mocks: outline.test
      ? []
      : outline.hoisted.map((each) => idOf(each, outline.format === 'module' ? 'import' : 'require')),
  }));
}

const packageOf = (id: string | undefined): string | undefined =>
  id?.match(/^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/)?.[0];

/** A package is a leaf unless it is compiled, or is the very target of a fresh copy. */
export function nodeOf(id: string, context: Context): GraphNode {
  let owner = context;
  while (owner.fresh) owner = owner.parent!;
  const force =
    !isPackage(id) || (packageOf(id) !== undefined && packageOf(id) === packageOf(context.fresh?.target));
  return remember(
    remember(graphs, owner, () => new Map()),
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

/** Adds to the context's copies the modules, from `start` on, that lead to one of its own mocks. */
export function planCopies(context: Context, start: string): void {
  const { parent, fresh, copies, mockedByHelpers } = context;
  if (!parent) return;
  const { unsearched } = context;
  context.unsearched = undefined;
  // A helper's mock must also reach what the test file imports before the helper.
  if (unsearched !== undefined && unsearched !== start) planCopies(context, unsearched);
  const importersOf = new Map<string, string[]>([[start, []]]);
  for (const id of importersOf.keys()) {
    // In-place mocks come and go, so the walk goes on below them.
    const isMocked = (edge: Edge): boolean =>
      (entryFor(edge.id, context, id)?.recipe.kind ?? 'real') !== 'real';
    for (const edge of nodeOf(id, context).edges)
      if (!isMocked(edge)) remember(importersOf, edge.id, () => []).push(id);
    if (!fresh) for (const each of nodeOf(id, context).mocks) mockedByHelpers.add(each);
  }

  const hasMocks = context.mocks.size > 0 || mockedByHelpers.size > 0;
  const leadsToMock = (id: string): boolean => {
    const { edges, computed, mocks } = nodeOf(id, context);
    if (
      fresh
        ? id === fresh.target || (fresh.everything && !isPackage(id) && !setUpFiles.has(id))
        : mocks.length > 0
    )
      return true;
    const isOwnMock = (edge: Edge): boolean =>
      mockedByHelpers.has(edge.id) || entryFor(edge.id, context, id)?.context === context;
    return (computed && hasMocks) || edges.some(isOwnMock);
  };
  const leading = new Set([...importersOf.keys()].filter(leadsToMock));
  for (const id of leading) {
    copies.add(id);
    for (const importer of importersOf.get(id)!) leading.add(importer);
  }
  // What it shares, it shares with the test file around it.
  planCopies(parent, start);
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
