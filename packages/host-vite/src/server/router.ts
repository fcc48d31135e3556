// Applies the runtime's routes, and answers its messages. Decides nothing itself.
import {
  type Destination,
  remember,
  RouteTable,
  type StandIn,
  standInSource,
  virtualId,
} from '@liveseam/protocol';
import { copyIdOf, instanceName, readInstanceName, viteIdOf } from '../ids';
import { isRouted, type Message, type Order, withDefault } from '../messages';
import { pack, unpack } from '../packed';
import type { ModuleRecord } from '../records';
import { STAND_IN_URL } from '../urls';
import type { Modules } from './modules';

export class Router {
  /** By realm. */
  private readonly tables = new Map<string, RouteTable>();
  /** By the name in their URL. */
  private readonly standIns = new Map<string, StandIn>();
  /** The specifiers of the copies that have been handed out. */
  private readonly copies = new Set<string>();
  /** The parts of each message are kept, since Vitest may load a module more than once. */
  private readonly longMessages = new Map<string, string[]>();

  constructor(private readonly modules: Modules) {}

  private specifierOf(realm: string, to: Destination): string {
    if ('standIn' in to) {
      const name = pack([realm, to.standIn.key]);
      this.standIns.set(name, to.standIn);
      return `${STAND_IN_URL}?name=${name}`;
    }
    this.modules.checkResolved(to.id);
    if (to.copyIn === undefined) return viteIdOf(to.id);
    const specifier = copyIdOf(viteIdOf(to.id), instanceName(realm, to.copyIn));
    this.copies.add(specifier);
    return specifier;
  }

  private accept({ realm, load, routes }: Order): string {
    for (const each of routes) remember(this.tables, realm, () => new RouteTable()).update(each);
    // Vite's handling of CommonJS packages knows this form, and not `export * as`.
    return `import * as namespace from ${JSON.stringify(this.specifierOf(realm, load))};\nexport { namespace as exports };`;
  }

  /** Gives the source of the module that answers. */
  async receive(query: URLSearchParams): Promise<string> {
    const [index, count] = [Number(query.get('index')), Number(query.get('count'))];
    const parts = count > 1 ? remember(this.longMessages, query.get('name')!, () => []) : [];
    parts[index] = query.get('part')!;
    if (index < count - 1) return 'export {};';
    const message = unpack<Message>(parts.join(''));
    if ('load' in message) return this.accept(message);
    if ('instrument' in message)
      return `const code = ${JSON.stringify(await this.modules.instrument(message.instrument))};\nexport { code as exports };`;
    return `const facts = "${pack(await this.modules.explore(message))}";\nexport { facts as exports };`;
  }

  standInSource(name: string): string {
    const { key, names } = this.standIns.get(name) ?? { key: '', names: [] };
    return standInSource(key, withDefault(key, names));
  }

  hasRoute(copyId: string): boolean {
    return this.copies.has(copyId);
  }

  /** The specifiers that a copy's static imports get in place of those written, where they lead somewhere else. */
  importsOf(id: string, instance: string, record: ModuleRecord | undefined): Map<string, string> {
    const { realm, context } = readInstanceName(instance);
    const table = this.tables.get(realm);
    const routed = new Map<string, string>();
    for (const [specifier, target] of record?.imports ?? []) {
      const to = table?.destinationOf(context, target ?? virtualId(specifier, id), id);
      if (to && isRouted(to)) routed.set(specifier, this.specifierOf(realm, to));
    }
    return routed;
  }
}
