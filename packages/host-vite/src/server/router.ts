// Applies the runtime's routes, and answers its messages. Decides nothing itself.
import { commonJsNames } from '@liveseam/node-system';
import { commonJsSource, remember, standInSource } from '@liveseam/protocol';
import { specifierOf } from '../ids';
import type { Destination, Message, Order } from '../messages';
import { pack, unpack } from '../packed';
import { compiler } from './compiler';
import type { Modules } from './modules';

export class Router {
  private readonly routes = new Map<string, Map<string, Destination>>();
  private readonly standIns = new Map<string, string[]>();
  /** Their parts are kept, since Vitest may load a module more than once. */
  private readonly longMessages = new Map<string, string[]>();

  constructor(private readonly modules: Modules) {}

  private accept({ load, routes, standIns }: Order): string {
    const destinations = [load, ...routes, ...routes.flatMap(({ imports }) => imports.map(([, to]) => to))];
    for (const to of destinations) if ('id' in to) this.modules.checkResolved(to.id);
    for (const [key, names] of standIns) this.standIns.set(key, names);
    for (const route of routes) this.routes.set(specifierOf(route), new Map(route.imports));
    // Vite's handling of CommonJS packages knows this form, and not `export * as`.
    return `import * as namespace from ${JSON.stringify(specifierOf(load))};\nexport { namespace as exports };`;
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

  standInSource(key: string): string {
    return standInSource(key, this.standIns.get(key) ?? []);
  }

  /** Node keeps one instance of a CommonJS file, so the runtime makes this one. */
  commonJsSource(id: string, instance: string): string {
    return commonJsSource(JSON.stringify([id, instance]), commonJsNames(id, compiler));
  }

  hasRoute(copyId: string): boolean {
    return this.routes.has(copyId);
  }

  /** Where a copy's static imports lead, by their paths. One that is not listed leads where it is written to. */
  importsOf(copy: Destination): ReadonlyMap<string, Destination> {
    return this.routes.get(specifierOf(copy)) ?? new Map();
  }
}
