// Applies the runtime's routes to resolved imports. Runs with the hooks, and decides nothing itself.
import { isInPackage, remember, virtualId, withoutQuery } from '@liveseam/protocol';
import {
  BOX,
  contextInUrl,
  copyUrl,
  moduleIdOf,
  readStandInUrl,
  type Routes,
  type StandIn,
  type StandInChanges,
  standInUrl,
} from './routes';

type StandIns = Map<string, StandIn | null>;

interface Table {
  context: number;
  parent: Table | undefined;
  standIns: StandIns;
  target: { id: string; standIns: StandIns } | undefined;
  copies: Set<string>;
}

function apply(standIns: StandIns, changes: StandInChanges, isWhole: boolean): void {
  if (isWhole) standIns.clear();
  for (const [id, standIn] of changes) {
    if (standIn !== undefined) standIns.set(id, standIn);
    else standIns.delete(id);
  }
}

/** A file's mock answers for each of its queries that has none of its own. */
function standInAt(standIns: StandIns, id: string): StandIn | undefined {
  if (standIns.has(id)) return standIns.get(id) ?? undefined;
  const ofFile = standIns.get(withoutQuery(id));
  if (!ofFile) return undefined;
  const { context, mock } = readStandInUrl(ofFile.url);
  return { ...ofFile, url: standInUrl(context, mock, id) };
}

/** The context whose copy of a module to use. */
const copyOwner = (table: Table | undefined, id: string): number | undefined =>
  table?.copies.has(id) ? table.context : table && copyOwner(table.parent, id);

export class Router {
  private readonly tables = new Map<number, Table>();
  private readonly owners = new Map<string, number>();
  /** Packages that the user's code loaded. The runner's own get no mocks. */
  private readonly usersPackages = new Set<string>();

  /** The names of stand-ins, kept because their mock may be gone by the time they load. */
  private readonly handedOut = new Map<string, string[]>();

  update({ context, parent, owner, isWhole, standIns, target, copies }: Routes): void {
    const table = remember(this.tables, context, () => ({
      context,
      parent: parent === undefined ? undefined : this.tables.get(parent),
      standIns: new Map(),
      target: target && { id: target.id, standIns: new Map() },
      copies: new Set<string>(),
    }));
    apply(table.standIns, standIns, isWhole);
    if (target) apply(table.target!.standIns, target.standIns, isWhole);
    for (const id of copies) table.copies.add(id);
    if (owner) this.owners.set(owner, context);
  }

  /** Whether the project's code is at this URL, or has led to it. */
  isUsers(url: string): boolean {
    return url.startsWith('file:') && (!isInPackage(url) || this.usersPackages.has(url));
  }

  /** As opposed to a fresh copy, which a test asks for when it may have changed anything. */
  isTestFilesCopy(url: string): boolean {
    const table = this.tables.get(contextInUrl(url) ?? 0);
    return table?.parent !== undefined && !table.target;
  }

  private tableFor(parentUrl: string): Table | undefined {
    if (!this.isUsers(parentUrl)) return undefined;
    const table = this.tables.get(this.owners.get(parentUrl) ?? contextInUrl(parentUrl) ?? 0);
    return table && (table.standIns.size > 0 || table.parent) ? table : undefined;
  }

  private standIn(table: Table, id: string, parentUrl: string): string | undefined {
    const { standIns } = table.target && table.target.id === moduleIdOf(parentUrl) ? table.target : table;
    const standIn = standInAt(standIns, id);
    if (standIn) this.handedOut.set(standIn.url, standIn.names);
    return standIn?.url;
  }

  namesOf(url: string): string[] {
    const { context, id } = readStandInUrl(url);
    // The runtime imports a stand-in by its URL, without a route.
    const standIns = this.tables.get(context)?.standIns;
    return this.handedOut.get(url) ?? (standIns && standInAt(standIns, id)?.names) ?? [];
  }

  /** Where an import that resolved to `url` leads. */
  route(url: string, parentUrl: string): string {
    const table = contextInUrl(url) === undefined ? this.tableFor(parentUrl) : undefined;
    const id = table && moduleIdOf(url);
    const copy = copyOwner(table, id!);
    const routed =
      (table && this.standIn(table, id!, parentUrl)) ?? (copy === undefined ? url : copyUrl(url, copy));
    if (isInPackage(routed) && (this.isUsers(parentUrl) || parentUrl.startsWith(BOX)))
      this.usersPackages.add(routed);
    return routed;
  }

  /** The stand-in for an import that does not resolve, if there is one. */
  routeVirtual(specifier: string, parentUrl: string): string | undefined {
    const table = this.tableFor(parentUrl);
    return table && this.standIn(table, virtualId(specifier, moduleIdOf(parentUrl)), parentUrl);
  }
}
