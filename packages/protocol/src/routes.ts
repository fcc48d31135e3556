// Routes say where imports lead. A host may link modules on another thread or on a server, where it cannot ask the
// runtime. So the runtime makes every decision, and sends the answers ahead as plain data.
import { remember } from './collections';
import { withoutQuery } from './ids';

export interface StandIn {
  /** Names the mock and the module, in a form that fits into a URL. */
  key: string;
  /** The names that the stand-in must export. */
  names: string[];
}

/** `copyIn` is the context whose copy of the module to load. Without it, the import leads to the shared module. */
export type Destination = { standIn: StandIn } | { id: string; copyIn?: number };

/** By id. Undefined removes the stand-in. Null says that `./a.js?x` is real although `./a.js` may be mocked. */
export type StandInChanges = [string, StandIn | null | undefined][];

/** What has changed in where imports lead, for the modules of one context. */
export interface Routes {
  context: number;
  /** The context whose copies this one uses where it has none of its own. */
  parent?: number;
  standIns: StandInChanges;
  /** A fresh copy's target may see other mocks than the modules below it. */
  target?: { id: string; standIns: StandInChanges };
  /** The ids of the context's new copies. */
  copies: string[];
}

/** Dots are escaped too, or other loaders would take the URL for a file with that extension. */
export const escapeForUrl = (text: string): string => encodeURIComponent(text).replaceAll('.', '%2E');

export const standInKey = (context: number, mock: number, id: string): string =>
  `${context}/${mock}/${escapeForUrl(id)}`;

export function readStandInKey(key: string): { context: number; mock: number; id: string } {
  const [context, mock, id] = key.split('/');
  return { context: Number(context), mock: Number(mock), id: decodeURIComponent(id!) };
}

type StandIns = Map<string, StandIn | null | undefined>;

interface Table extends Pick<Routes, 'context' | 'parent'> {
  standIns: StandIns;
  target?: { id: string; standIns: StandIns };
  copies: Set<string>;
}

/** The mock of `./a.js` also answers `./a.js?x`, unless that has an entry of its own. */
function standInAt(standIns: StandIns, id: string): StandIn | undefined {
  const own = standIns.get(id);
  const ofFile = own === undefined ? standIns.get(withoutQuery(id)) : undefined;
  if (!ofFile) return own ?? undefined;
  const { context, mock } = readStandInKey(ofFile.key);
  return { ...ofFile, key: standInKey(context, mock, id) };
}

/** The host's side: it collects routes, and answers from them. It decides nothing itself. */
export class RouteTable {
  private readonly tables = new Map<number, Table>();

  update({ context, parent, standIns, target, copies }: Routes): void {
    const table = remember(this.tables, context, () => ({
      context,
      parent,
      standIns: new Map(),
      target: target && { id: target.id, standIns: new Map() },
      copies: new Set<string>(),
    }));
    for (const [id, standIn] of standIns) {
      if (standIn === undefined) table.standIns.delete(id);
      else table.standIns.set(id, standIn);
    }
    for (const [id, standIn] of target?.standIns ?? []) table.target!.standIns.set(id, standIn);
    for (const id of copies) table.copies.add(id);
  }

  /** False if every import in this context leads where it is written to. */
  hasRoutes(context: number): boolean {
    const table = this.tables.get(context);
    return table !== undefined && (table.standIns.size > 0 || table.parent !== undefined);
  }

  isFreshCopy(context: number): boolean {
    return this.tables.get(context)?.target !== undefined;
  }

  /** The context whose copy of a module this one uses. Undefined if it uses the shared module. */
  copyOwner(context: number | undefined, id: string): number | undefined {
    const table = this.tables.get(context!);
    return table?.copies.has(id) ? context : table && this.copyOwner(table.parent, id);
  }

  /** Where an import of `id` leads, in the module `importer` of this context. */
  destinationOf(context: number, id: string, importer?: string): Destination {
    const table = this.tables.get(context);
    const standIns = table?.target && table.target.id === importer ? table.target.standIns : table?.standIns;
    const standIn = standIns && standInAt(standIns, id);
    return standIn ? { standIn } : { id, copyIn: this.copyOwner(context, id) };
  }
}
