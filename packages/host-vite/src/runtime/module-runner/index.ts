// The transport for Vitest 4 and later in Node. It applies the routes inside Vite's module runner: a copy is the
// module's own output, run again with other import functions. That costs the server nothing, and stack traces and
// coverage see the module's own id.
import { idOfUrl, isProjectSource } from '@liveseam/node-system';
import { type Contract, type Destination, remember, RouteTable } from '@liveseam/protocol';
import { type Context, type Loaded, routing, sharedContext, wasAnythingMocked } from '@liveseam/runtime';
import { copyIdOf, instanceName, moduleId, viteIdOf } from '../../ids';
import { type GraphData, isRouted, type Transport } from '../../messages';
import { graphBelow, type ModuleRecord, readRecord } from '../../records';
import { importUrl, realmName, throughServer } from '../connection';
import { explore, isMockedByVitest, staticImportsOf } from '../graph';
import { instrumentCommonJs } from '../left-to-node';
import { createStandIn } from '../stand-ins';
import { type RoutedImport, routedImports, withShortCuts } from './routed-imports';
import { type BeforeRun, type Import, type ModuleNode, realIdOf, Runner, type Source } from './runner';
import { isPrebundled, UrlMap, wrapped } from './url-map';

interface Fetched {
  /** Undefined for a module that is left to Node. */
  source?: Source;
  record?: ModuleRecord;
}

/** A dummy instance name. Vitest runs any id with an instance through Vite, even if its config says otherwise. */
const THROUGH_VITE = 'source';

/** What a copy was made from. */
interface Origin extends Fetched {
  id: string;
  context: number;
}

class InModuleRunner implements Transport {
  private readonly fetched = new Map<string, Fetched>();
  private readonly originsOfCopies = new WeakMap<ModuleNode, Origin>();
  private readonly routes = new RouteTable();
  /** This and the next two belong to the running test file, and `forgetCopies` empties them. */
  private readonly copies = new Map<string, ModuleNode>();
  private readonly standIns = new Map<string, object>();
  /** Modules that are not copies, yet imported this test file's mocks. They must run again for the next file. */
  private readonly routedOriginals = new Set<ModuleNode>();

  constructor(
    private readonly runner: Runner,
    private readonly urls: UrlMap,
    private readonly runtime: Contract,
  ) {
    runner.intercept(this.beforeRun);
    runner.aroundExternal(async (address, run) => {
      await instrumentCommonJs(address.startsWith('file:') ? idOfUrl(address) : moduleId(address));
      return run(address);
    });
  }

  /**
   * Fetches a module's output ahead of its import, to read its record. The runner keeps the output, so the import does
   * not fetch it again. Undefined for a built-in, and for a module that could not be fetched.
   */
  private async fetch(id: string): Promise<Fetched | undefined> {
    const known = this.fetched.get(id);
    // The runner drops its description of a module when the file changes under a watcher.
    const isCurrent = known && known.source?.meta === known.source?.node.meta;
    if (isCurrent || id.startsWith('node:')) return known;
    this.fetched.delete(id);
    const url = this.urls.urlOf(id);
    try {
      let source = await this.runner.fetch(url);
      // A mock must also reach a project file that the config leaves to Node.
      if (!source && isProjectSource(id) && !id.endsWith('.cjs'))
        source = await this.runner.fetch(copyIdOf(url, THROUGH_VITE));
      this.fetched.set(id, { source, record: source && readRecord(source.meta.code) });
    } catch {
      // A module that is mocked need not compile. For any other, the import will report the error.
    }
    return this.fetched.get(id);
  }

  explore(start: string, lazy: boolean): Promise<GraphData> {
    return graphBelow(start, lazy, async (id) => (await this.fetch(id))?.record);
  }

  async deliver(context: Context, to: Destination): Promise<Loaded> {
    // Leave the rest to the server: a built-in, a prebundled package, or a module whose error it must report.
    if ('id' in to && !isRouted(to) && (!this.fetched.has(to.id) || isPrebundled(to.id)))
      return throughServer.deliver(context, to);
    this.updateRoutes(context);
    return { exports: await this.load(to, importUrl) };
  }

  private updateRoutes(context: Context): void {
    for (const each of routing.routesFor(context)) this.routes.update(each);
  }

  forgetCopies(): void {
    for (const copy of this.copies.values()) this.runner.remove(copy);
    for (const node of this.routedOriginals) this.runner.invalidate(node);
    for (const each of [this.copies, this.standIns, this.routedOriginals]) each.clear();
  }

  private readonly load = async (to: Destination, request: Import): Promise<unknown> => {
    if ('standIn' in to) return remember(this.standIns, to.standIn.key, () => createStandIn(to.standIn));
    const { id, copyIn: context } = to;
    if (context === undefined) return request(this.urls.urlOf(id));
    const { source, record } = (await this.fetch(id)) ?? {};
    const instance = instanceName(realmName, context);
    // Without output, ask the server. It generates a module for a copy of a CommonJS file, and otherwise throws.
    if (!source) return request(wrapped(copyIdOf(viteIdOf(this.urls.urlOf(id)), instance)));
    const copy = remember(this.copies, copyIdOf(id, instance), () => this.runner.addCopy(source, instance));
    this.originsOfCopies.set(copy, { id, context, source, record });
    return request(wrapped(copy.url));
  };

  private routedImportsOf({ id: importer, context }: Origin): RoutedImport[] {
    return staticImportsOf(importer).flatMap(([specifier, id]) => {
      const to = this.routes.destinationOf(context, id, importer);
      // `vi.mock` knows a module only under its own id, so an import of a copy would miss Vitest's mock.
      return 'standIn' in to || (isRouted(to) && !isMockedByVitest(id)) ? { specifier, id, to } : [];
    });
  }

  /**
   * For an automock or `importOriginal`, `vi.mock` loads the real module under its own id, which has no routes. This
   * routes each of that module's imports as it happens, so that they still get our mocks.
   */
  private routedBelowVitestsMock(node: ModuleNode, request: Import): Import {
    const id = wasAnythingMocked() ? moduleId(realIdOf(node)) : undefined;
    if (id === undefined || !isMockedByVitest(id)) return request;
    return async (url, metadata) => {
      await explore(id, false);
      const [, below] = staticImportsOf(id).find(([, each]) => this.urls.idsAt(url).includes(each)) ?? [];
      const to = below === undefined ? undefined : routing.destinationOf(sharedContext(), below, id);
      if (!to || !isRouted(to)) return request(url, metadata);
      this.routedOriginals.add(node);
      this.updateRoutes(sharedContext());
      return this.load(to, request);
    };
  }

  private readonly beforeRun: BeforeRun = (node, given) => {
    const { runtime, urls, load } = this;
    const origin = this.originsOfCopies.get(node);
    if (!origin) {
      const routed = this.routedBelowVitestsMock(node, given.static);
      return { runsAs: node, imports: { ...given, static: withShortCuts(routed, runtime) } };
    }
    const { id, context, source, record } = origin;
    const copy = { id, instance: instanceName(realmName, context), record, runtime, urls, load };
    return { runsAs: source!.node, ...routedImports(given, this.routedImportsOf(origin), copy) };
  };
}

export function transportInModuleRunner(root: string, runtime: Contract): Transport {
  const runner = Runner.find();
  return runner ? new InModuleRunner(runner, new UrlMap(root), runtime) : throughServer;
}
