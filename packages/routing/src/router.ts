// The hooks' side of routing. It applies the runtime's routes to the URLs that imports resolve to, and decides nothing.
import {
  type Destination,
  isInPackage,
  type Routes,
  RouteTable,
  type StandIn,
  standInSource,
  virtualId,
} from '@liveseam/protocol';
import { BOX, contextInUrl, copyUrl, keyInStandInUrl, moduleIdOf, STAND_IN } from './urls';

/** What the runtime sends to the hooks. */
export interface RouteUpdate {
  changes: Routes[];
  /** A test file and its context. A copy has its context in its URL, but a test file keeps the plain URL. */
  testFile?: [url: string, context: number];
  /** A stand-in that the runtime is about to import by its URL. */
  standIn?: StandIn;
}

export class Router {
  private readonly table = new RouteTable();
  private readonly testFiles = new Map<string, number>();
  /** Packages that the user's code loaded. The runner's own packages get no mocks. */
  private readonly usersPackages = new Set<string>();
  /** The export names of stand-ins, kept because their mock may be gone by the time they load. */
  private readonly names = new Map<string, string[]>();

  update({ changes, testFile, standIn }: RouteUpdate): void {
    for (const each of changes) this.table.update(each);
    if (testFile) this.testFiles.set(...testFile);
    if (standIn) this.handOut(standIn);
  }

  /** Whether this is one of the project's files, or a package that the project's code has loaded. */
  isUsers(url: string): boolean {
    return url.startsWith('file:') && (!isInPackage(url) || this.usersPackages.has(url));
  }

  /** Whether this is a copy for a test file's mocks, and not one that `importWith` asked for. */
  isTestFilesCopy(url: string): boolean {
    const context = contextInUrl(url);
    return context !== undefined && !this.table.isFreshCopy(context);
  }

  private handOut({ key, names }: StandIn): string {
    this.names.set(key, names);
    return STAND_IN + key;
  }

  /** Undefined if the importer has no routes. `idOf` is a function, so that most imports need not compute the id. */
  private destinationOf(idOf: () => string, parentUrl: string): Destination | undefined {
    const context = this.testFiles.get(parentUrl) ?? contextInUrl(parentUrl) ?? 0;
    const isRouted = this.isUsers(parentUrl) && this.table.hasRoutes(context);
    return isRouted ? this.table.destinationOf(context, idOf(), moduleIdOf(parentUrl)) : undefined;
  }

  standInSource(url: string): string {
    const key = keyInStandInUrl(url);
    return standInSource(key, this.names.get(key) ?? []);
  }

  /** Where an import that resolved to `url` leads. */
  route(url: string, parentUrl: string): string {
    const to =
      contextInUrl(url) === undefined ? this.destinationOf(() => moduleIdOf(url), parentUrl) : undefined;
    if (to && 'standIn' in to) return this.handOut(to.standIn);
    const routed = to?.copyIn === undefined ? url : copyUrl(url, to.copyIn);
    if (isInPackage(routed) && (this.isUsers(parentUrl) || parentUrl.startsWith(BOX)))
      this.usersPackages.add(routed);
    return routed;
  }

  /** The stand-in for an import that does not resolve, if there is one. */
  routeVirtual(specifier: string, parentUrl: string): string | undefined {
    const to = this.destinationOf(() => virtualId(specifier, moduleIdOf(parentUrl)), parentUrl);
    return to && 'standIn' in to ? this.handOut(to.standIn) : undefined;
  }
}
