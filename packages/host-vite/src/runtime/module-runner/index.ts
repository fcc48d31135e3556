// In Node the routes are applied beside the tests. A copy is then its module's one output, run again with other import
// functions: it costs the server nothing, and stack traces and coverage see the module's own id.
import { idOfUrl } from '@liveseam/node-system';
import { type Contract, remember } from '@liveseam/protocol';
import { type Loaded, rootContext, wasAnythingMocked } from '@liveseam/runtime';
import { moduleId, specifierOf } from '../../ids';
import type { Destination, Facts, Order, Question, Route, Transport } from '../../messages';
import { factsBelow, type ModuleRecord } from '../../records';
import { instrumentCommonJs } from '../compile-commonjs';
import { isMockedByVitest } from '../facts';
import { importsOf } from '../imports';
import { planOrder } from '../plan-routes';
import { isPrebundled } from '../prebundled';
import { importUrl, throughServer } from '../server-line';
import { explore } from '../transport';
import { routedImports, withShortCuts } from './routed-imports';
import { type BeforeRun, type Import, type ModuleNode, realIdOf, Runner, type Source } from './runner';
import { Sources } from './sources';
import { createStandIn } from './stand-ins';
import { UrlMap, wrapped } from './url-map';

/** What one test file has ordered. Routes and copies are kept by `specifierOf`. */
const createOrdered = () => ({
  routes: new Map<string, Route>(),
  copies: new Map<string, ModuleNode>(),
  standInNames: new Map<string, string[]>(),
  standIns: new Map<string, object>(),
  /** Modules that ran under their own ids, yet got this file's mocks. */
  routedOriginals: new Set<ModuleNode>(),
});

type Ordered = ReturnType<typeof createOrdered>;

interface Origin {
  key: string;
  ordered: Ordered;
  source: Source;
  record: ModuleRecord | undefined;
}

class InModuleRunner implements Transport {
  private readonly sources: Sources;
  private readonly originsOfCopies = new WeakMap<ModuleNode, Origin>();
  private ordered = createOrdered();

  constructor(
    private readonly runner: Runner,
    private readonly urls: UrlMap,
    private readonly runtime: Contract,
  ) {
    this.sources = new Sources(runner, urls);
    runner.intercept(this.beforeRun);
    runner.beforeExternal((address) =>
      instrumentCommonJs(address.startsWith('file:') ? idOfUrl(address) : moduleId(address)),
    );
  }

  async ask(question: Question): Promise<Facts> {
    const { explore: subject, lazy } = question;
    const resolved = 'id' in subject ? {} : await throughServer.ask({ ...question, resolvesOnly: true });
    const start = 'id' in subject ? subject.id : resolved.paths![0]![2];
    const below = await factsBelow(start, lazy, async (id) => (await this.sources.fetch(id))?.record);
    return { ...resolved, paths: [...(resolved.paths ?? []), ...below.paths], outlines: below.outlines };
  }

  async deliver(order: Order): Promise<Loaded> {
    const { load } = order;
    // The server knows better how to load a built-in or a bundle, and how to explain a module that cannot be fetched.
    if ('id' in load && !load.instance && (!this.sources.get(load.id) || isPrebundled(load.id)))
      return throughServer.deliver(order);
    return { exports: await this.follow(order, importUrl) };
  }

  private follow({ load, routes, standIns }: Order, request: Import): Promise<unknown> {
    for (const route of routes) this.ordered.routes.set(specifierOf(route), route);
    for (const [key, names] of standIns) this.ordered.standInNames.set(key, names);
    return this.load(this.ordered, load, request);
  }

  forgetOrders(): void {
    for (const copy of this.ordered.copies.values()) this.runner.remove(copy);
    for (const node of this.ordered.routedOriginals) this.runner.invalidate(node);
    this.ordered = createOrdered();
  }

  private async load(ordered: Ordered, to: Destination, request: Import): Promise<unknown> {
    if ('standIn' in to) {
      const key = to.standIn;
      return remember(ordered.standIns, key, () => createStandIn(key, ordered.standInNames.get(key)!));
    }
    const { id, instance } = to;
    if (!instance) return request(this.urls.urlOf(id));
    const { source, record } = (await this.sources.fetch(id)) ?? {};
    const key = specifierOf(to);
    // The server wraps a copy of a .cjs file, and reports why any other has no output.
    if (!source) return request(wrapped(specifierOf({ id: this.urls.urlOf(id), instance })));
    const copy = remember(ordered.copies, key, () => this.runner.addCopy(source, instance));
    this.originsOfCopies.set(copy, { key, ordered, source, record });
    return request(wrapped(copy.url));
  }

  /** `vi.mock` loads the real module for an automock or a factory under its own id, which no order has routed. */
  private routedBelowVitestsMock(node: ModuleNode, request: Import): Import {
    const id = wasAnythingMocked() ? moduleId(realIdOf(node)) : undefined;
    if (id === undefined || !isMockedByVitest(id)) return request;
    return async (url, metadata) => {
      await explore(id, false);
      const [, below] = importsOf(id, 'static').find(([, each]) => this.urls.idsAt(url).includes(each)) ?? [];
      const order = below === undefined ? undefined : planOrder(rootContext, below, id);
      if (!order || ('id' in order.load && !order.load.instance)) return request(url, metadata);
      this.ordered.routedOriginals.add(node);
      return this.follow(order, request);
    };
  }

  private readonly beforeRun: BeforeRun = (node, given) => {
    const { runtime, urls } = this;
    const origin = this.originsOfCopies.get(node);
    if (!origin) {
      const load = this.routedBelowVitestsMock(node, given.static);
      return { runsAs: node, imports: { ...given, static: withShortCuts(load, runtime) } };
    }
    const { key, ordered, source, record } = origin;
    const route = ordered.routes.get(key)!;
    const load = (to: Destination, request: Import): Promise<unknown> => this.load(ordered, to, request);
    return { runsAs: source.node, ...routedImports(given, { route, record, runtime, urls, load }) };
  };
}

export function transportInModuleRunner(root: string, runtime: Contract): Transport {
  const runner = Runner.find();
  return runner ? new InModuleRunner(runner, new UrlMap(root), runtime) : throughServer;
}
