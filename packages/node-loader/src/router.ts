// Applies the runtime's routes to resolved imports. Runs with the hooks, and decides nothing itself.
import { idOfUrl, virtualId } from '../../runtime/src/hosts/files';
import { BOX, contextInUrl, copyUrl, readStandInUrl, type Routes } from '../../runtime/src/hosts/routes';

export class Router {
  private readonly routes = new Map<number, Routes>();
  private readonly owners = new Map<string, number>();
  /** Packages that the user's code loaded. The runner's own get no mocks. */
  private readonly usersPackages = new Set<string>();

  /** The names of stand-ins, kept because their mock may be gone by the time they load. */
  private readonly handedOut = new Map<string, string[]>();

  update(routes: Routes): void {
    this.routes.set(routes.context, routes);
    if (routes.owner) this.owners.set(routes.owner, routes.context);
  }

  private isUsers(url: string): boolean {
    return url.startsWith('file:') && (!url.includes('/node_modules/') || this.usersPackages.has(url));
  }

  private routesFor(parentUrl: string): Routes | undefined {
    if (!this.isUsers(parentUrl)) return undefined;
    const routes = this.routes.get(this.owners.get(parentUrl) ?? contextInUrl(parentUrl) ?? 0);
    return routes && (routes.standIns.size > 0 || routes.copies.size > 0) ? routes : undefined;
  }

  private standIn(routes: Routes, id: string, parentUrl: string): string | undefined {
    const standIn = (
      routes.target && routes.target.id === idOfUrl(parentUrl) ? routes.target : routes
    ).standIns.get(id);
    if (standIn) this.handedOut.set(standIn.url, standIn.names);
    return standIn?.url;
  }

  namesOf(url: string): string[] {
    const { context, id } = readStandInUrl(url);
    // The runtime imports a stand-in by its URL, without a route.
    return this.handedOut.get(url) ?? this.routes.get(context)?.standIns.get(id)?.names ?? [];
  }

  /** Where an import that resolved to `url` leads. */
  route(url: string, parentUrl: string): string {
    const routes = contextInUrl(url) === undefined ? this.routesFor(parentUrl) : undefined;
    const id = routes && idOfUrl(url);
    const copy = routes?.copies.get(id!);
    const routed =
      (routes && this.standIn(routes, id!, parentUrl)) ?? (copy === undefined ? url : copyUrl(url, copy));
    if (routed.includes('/node_modules/') && (this.isUsers(parentUrl) || parentUrl.startsWith(BOX)))
      this.usersPackages.add(routed);
    return routed;
  }

  /** The stand-in for an import that does not resolve, if there is one. */
  routeVirtual(specifier: string, parentUrl: string): string | undefined {
    const routes = this.routesFor(parentUrl);
    return routes && this.standIn(routes, virtualId(specifier, { file: idOfUrl(parentUrl) }), parentUrl);
  }
}
