// Applies the runtime's routes on the server, for a browser and for Vitest 3, which have no module runner that we could
// use. A copy is the module's own output with the paths of its imports replaced.
import type { types as t } from '@babel/core';
import type { DevEnvironment, Rollup } from 'vite';
import {
  codedError,
  type Destination,
  remember,
  RouteTable,
  type StandIn,
  standInSource,
  virtualId,
} from '@liveseam/protocol';
import { copyIdOf, instanceIn, instanceName, moduleId, ownUrl, readInstanceName, viteIdOf } from '../ids';
import { isRouted, type LoadRequest, type Question, withDefault } from '../messages';
import { pack, unpack } from '../packed';
import { hasRecord, type ModuleRecord, NO_INSTANCE, readRecord } from '../records';
import type { Modules } from './modules';

interface Kept {
  code: string;
  map: Rollup.SourceMap | undefined;
  /** The paths of the static imports, last first so that replacing one does not move the rest. Parsed when needed. */
  paths?: t.StringLiteral[];
}

const pathsIn = ({ body }: t.Program): t.StringLiteral[] =>
  body.flatMap((node) => ('source' in node && node.source ? node.source : [])).reverse();

/** Vite rewrites a map's sources in place. */
const cloneMap = (map: Rollup.SourceMap): Rollup.SourceMap => ({ ...map, sources: [...map.sources] });

export class Router {
  /** By realm. */
  private readonly tables = new Map<string, RouteTable>();
  /** By the name in their URL. */
  private readonly standIns = new Map<string, StandIn>();
  /** The specifiers of the copies that have been handed out. */
  private readonly copies = new Set<string>();
  /** The parts of each message are kept, since Vitest may load a module more than once. */
  private readonly longMessages = new Map<string, string[]>();
  /** Each module's output, by Vite's id, from which its copies are made. */
  private readonly kept = new Map<string, Kept>();

  constructor(
    private readonly environment: DevEnvironment,
    private readonly modules: Modules,
  ) {}

  private specifierOf(realm: string, to: Destination): string {
    if ('standIn' in to) {
      const name = pack([realm, to.standIn.key]);
      this.standIns.set(name, to.standIn);
      return `${ownUrl('stand-in')}?name=${name}`;
    }
    this.modules.checkResolved(to.id);
    if (to.copyIn === undefined) return viteIdOf(to.id);
    const specifier = copyIdOf(viteIdOf(to.id), instanceName(realm, to.copyIn));
    this.copies.add(specifier);
    return specifier;
  }

  private accept({ realm, load, routes }: LoadRequest): string {
    for (const each of routes) remember(this.tables, realm, () => new RouteTable()).update(each);
    // Vite's handling of CommonJS packages knows this form, and not `export * as`.
    return `import * as namespace from ${JSON.stringify(this.specifierOf(realm, load))};\nexport { namespace as exports };`;
  }

  /** Takes a message, or one part of a long one. Returns the source of the module that holds the answer. */
  async receive(query: URLSearchParams): Promise<string> {
    const [index, count] = [Number(query.get('index')), Number(query.get('count'))];
    const parts = count > 1 ? remember(this.longMessages, query.get('name')!, () => []) : [];
    parts[index] = query.get('part')!;
    if (index < count - 1) return 'export {};';
    const message = unpack<Question | LoadRequest>(parts.join(''));
    if ('load' in message) return this.accept(message);
    return `const answer = "${pack(await this.modules.answer(message))}";\nexport { answer as exports };`;
  }

  standInSource(name: string): string {
    const { key, names } = this.standIns.get(name) ?? { key: '', names: [] };
    return standInSource(key, withDefault(key, names));
  }

  hasRoute(copyId: string): boolean {
    return this.copies.has(copyId);
  }

  /** For each static import of a copy that is rerouted: the specifier as written, and the one to put in its place. */
  private importsOf(id: string, instance: string, record: ModuleRecord | undefined): Map<string, string> {
    const { realm, context } = readInstanceName(instance);
    const table = this.tables.get(realm);
    const routed = new Map<string, string>();
    for (const [specifier, target] of record?.imports ?? []) {
      const to = table?.destinationOf(context, target ?? virtualId(specifier, id), id);
      if (to && isRouted(to)) routed.set(specifier, this.specifierOf(realm, to));
    }
    return routed;
  }

  /** Called with each module's output, before Vitest and Vite rewrite its imports. */
  keep(viteId: string, code: string, getMap: () => Rollup.SourceMap): void {
    // A module without a record is data or is very large, so its source map is not worth making.
    const map = hasRecord(code) ? cloneMap(getMap()) : undefined;
    this.kept.set(viteId, { code, map });
  }

  /** Makes Vite transform the module if its output is out of date, which calls `keep`. */
  private async outputOf(id: string): Promise<Kept> {
    const url = this.modules.urlOf(id);
    await this.environment.transformRequest(url);
    const node = await this.environment.moduleGraph.getModuleByUrl(url);
    const kept = this.kept.get(node?.id ?? viteIdOf(id));
    if (kept) return kept;
    const problem = `Vite did not show Liveseam the code of ${id}, so a copy of it could not see any mock.`;
    const remedy = `Turn off Vitest's "fsModuleCache", and any plugin that caches transformed modules.`;
    throw codedError('UNSUPPORTED', `${problem} ${remedy}`);
  }

  /** A copy differs only in its instance name and the paths of its static imports, so the source map still fits. */
  async loadCopy(copyId: string, parse: (code: string) => t.Program): Promise<Rollup.SourceDescription> {
    const [id, instance] = [moduleId(copyId), instanceIn(copyId)!];
    const kept = await this.outputOf(id);
    const imports = this.importsOf(id, instance, readRecord(kept.code));
    let { code } = kept;
    const paths = imports.size > 0 ? (kept.paths ??= pathsIn(parse(code))) : [];
    for (const { value, start, end } of paths) {
      const to = imports.get(value);
      if (to) code = code.slice(0, start!) + JSON.stringify(to) + code.slice(end!);
    }
    code = code.replace(NO_INSTANCE, () => encodeURIComponent(instance));
    return { code, map: kept.map && cloneMap(kept.map) };
  }
}
