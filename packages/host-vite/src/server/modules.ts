// What the server knows of the modules of one Vite environment. It writes their records, and answers the runtime.
import { existsSync, readFileSync } from 'node:fs';
import type { DevEnvironment } from 'vite';
import { createFileInspector, idOfFile, manualMockOf, neighbours, pathOf } from '@liveseam/node-system';
import { isInPackage, type Outline, remember, virtualId } from '@liveseam/protocol';
import { fileIdOf, fileOf, isSource, moduleId, ownModuleAt, readNamedPathsId, viteIdOf } from '../ids';
import type { GraphData, PathQuestion, Question } from '../messages';
import { pack } from '../packed';
import { graphBelow, type ModuleRecord, type NamedPaths, readRecord } from '../records';
import { transformForCoverage } from './plugin-container';

type Paths = NonNullable<GraphData['paths']>;
type WithExports = Required<Pick<GraphData, 'paths' | 'exports'>>;

const files = createFileInspector();
/** Unpacked records, by the transform result that holds them. */
const records = new WeakMap<object, ModuleRecord | undefined>();

export const isOnDisk = (id: string): boolean => existsSync(pathOf(fileOf(id)));

/** Whether Node's own loader runs the file, as CommonJS. */
export const isLeftToNode = (id: string): boolean =>
  fileOf(id).endsWith('.cjs') || (isInPackage(id) && files.exportsOf(fileOf(id))?.format === 'commonjs');

const isProjectFile = (id: string): boolean => !isInPackage(id) && isOnDisk(id);

/** A string that looks like a path may name a fixture, which would make Vitest 4 fail if we showed it as an import. */
const seemsLoadable = (id: string): boolean =>
  /\.(json|vue|svelte)$/.test(id) || (isSource(id) && files.exportsOf(fileOf(id)) !== undefined);

export class Modules {
  /** The ids that the tests' code leads to. The server refuses a message about any other, so a page cannot read it. */
  private readonly resolved = new Set<string>();
  /** The ids that some file mocks as virtual. */
  private readonly virtualIds = new Set<string>();
  /** The data of each `named-paths` module, by its id. Vitest loads a module twice, first for its cache key. */
  private readonly generated = new Map<string, Promise<GraphData>>();

  constructor(
    private readonly environment: DevEnvironment,
    /** Whether we read the module's imports. Any other module counts as one that imports nothing. */
    private readonly isFollowed: (id: string) => boolean,
  ) {}

  /** Also asks Vite's own graph, since we never see the modules that come from Vitest's cache. */
  private isReachable(id: string): boolean {
    const node = this.environment.moduleGraph.getModuleById(viteIdOf(id));
    const wasServed = Boolean(node?.transformResult ?? node?.importers.size);
    return this.resolved.has(id) || wasServed || id.startsWith('node:');
  }

  checkResolved(id: string): void {
    if (!this.isReachable(id)) throw new Error(`Liveseam was asked for ${id}, which no test leads to.`);
  }

  isMockedAsVirtual(specifier: string, importer: string): boolean {
    return this.virtualIds.has(virtualId(specifier, fileIdOf(importer)));
  }

  /** The URL to request a module by. Vite remembers where a URL led, but would resolve an id again with no importer. */
  urlOf(id: string): string {
    return this.environment.moduleGraph.getModuleById(viteIdOf(id))?.url ?? viteIdOf(id);
  }

  async importsFollowedModule(id: string, outline: Outline): Promise<boolean> {
    const found = await Promise.all(outline.dependencies.map(({ specifier }) => this.find(specifier, id)));
    return found.some((each) => each !== null && this.isFollowed(each));
  }

  private async find(specifier: string, from: string): Promise<string | null> {
    // Vite throws for a path that a package's "exports" do not list.
    const found = await this.environment.pluginContainer
      .resolveId(specifier, viteIdOf(from))
      .catch(() => null);
    return found && ownModuleAt(found.id) !== 'missing' ? moduleId(found.id) : null;
  }

  private async resolve(specifier: string, from: string): Promise<Paths[number]> {
    const id = await this.find(specifier, from);
    if (id) this.resolved.add(id);
    return [from, specifier, id];
  }

  private resolveAll(specifiers: string[], from: string): Promise<Paths> {
    return Promise.all([...new Set(specifiers)].map((specifier) => this.resolve(specifier, from)));
  }

  /** For a package that Vite has bundled for the browser, the entry point that it started from. */
  private sourceFileOf(id: string): string {
    const bundled = this.environment.depsOptimizer?.metadata.depInfoList.find(
      ({ file }) => idOfFile(file) === id,
    );
    return bundled?.src ? idOfFile(bundled.src) : id;
  }

  private async addExports(id: string, data: WithExports): Promise<void> {
    if (data.exports.some(([each]) => each === id) || id !== fileOf(id) || id.startsWith('\0')) return;
    const file = this.sourceFileOf(id);
    // Vite gives a JSON file named exports, which the list for Node would lack. So its exports stay unknown.
    const list = file.endsWith('.json') ? undefined : files.exportsOf(file);
    if (!list) return;
    data.exports.push([id, list]);
    for (const [, specifier, star] of await this.resolveAll(list.stars, file)) {
      data.paths.push([id, specifier, star]);
      if (star) await this.addExports(star, data);
    }
  }

  private noteVirtualMocks(id: string, { api }: NamedPaths): void {
    for (const [path, { virtual }] of api) if (virtual) this.virtualIds.add(virtualId(path, fileOf(id)));
  }

  /** For a file that has just been compiled. */
  async createRecord(id: string, read: Omit<ModuleRecord, 'imports'>): Promise<ModuleRecord> {
    this.resolved.add(id);
    if (read.namedPaths) this.noteVirtualMocks(id, read.namedPaths);
    const imports = read.outline.dependencies.filter(({ kind }) => kind === 'import');
    const specifiers = imports.map(({ specifier }) => specifier);
    const paths = await this.resolveAll(specifiers, id);
    return { ...read, imports: paths.map(([, specifier, target]) => [specifier, target]) };
  }

  private async recordOf(id: string): Promise<ModuleRecord | undefined> {
    if (!this.isFollowed(id)) return undefined;
    // Vite refuses a request for a module that Vitest has restored from its cache after a change.
    const current = this.environment.moduleGraph.getModuleById(viteIdOf(id))?.transformResult;
    // A module that is mocked need not compile. For any other, the import will report the error.
    const output = current ?? (await this.environment.transformRequest(this.urlOf(id)).catch(() => null));
    return output ? remember(records, output, () => readRecord(output.code)) : undefined;
  }

  /** What the runtime must know of the paths that a file names. `mock()` is synchronous, and cannot ask for it. */
  private async describe(id: string, namedPaths: NamedPaths): Promise<GraphData> {
    this.noteVirtualMocks(id, namedPaths);
    const given = await this.resolveAll([...namedPaths.api.map(([path]) => path), ...namedPaths.likely], id);
    const mocked = await this.resolveAll(namedPaths.vitest, id);
    const data: Required<GraphData> = {
      paths: [...given],
      outlines: [],
      exports: [],
      manualMocks: [],
      neighbours: [],
      mockedByVitest: mocked.flatMap(([, , each]) => each ?? []),
    };
    const from = { file: fileOf(id) };
    for (const path of given) {
      const [, specifier, target] = path;
      if (target) await this.addExports(target, data);
      else data.neighbours.push([specifier, neighbours(specifier, from)]);
      const manual = this.manualMockAt(path);
      if (manual === undefined) continue;
      this.resolved.add(manual);
      data.manualMocks.push([target ?? virtualId(specifier, from.file), manual]);
    }
    return data;
  }

  private manualMockAt([importer, specifier, target]: Paths[number]): string | undefined {
    const file = fileOf(importer);
    return manualMockOf(this.sourceFileOf(target ?? virtualId(specifier, file)), specifier, { file });
  }

  /**
   * The project's modules that a file may load through the API, for Vitest's watcher and `--changed`. Vite's graph has
   * what ES modules import, so only the requires of CommonJS files are followed here.
   */
  async reachedThrough(id: string, { api, likely }: NamedPaths): Promise<string[]> {
    const reached = new Set<string>();
    const add = (target: string | null | undefined): unknown =>
      target && isProjectFile(target) && reached.add(target);
    const certain = api.map(([path]) => path);
    for (const path of await this.resolveAll([...certain, ...likely], id)) {
      const [, specifier, target] = path;
      if (certain.includes(specifier) || (target && seemsLoadable(target))) add(target);
      add(this.manualMockAt(path));
    }
    for (const each of reached) {
      if (files.exportsOf(each)?.format !== 'commonjs') continue;
      const required = files.outlineOf(each, true)?.dependencies.map(({ specifier }) => specifier) ?? [];
      for (const [, , target] of await this.resolveAll(required, each)) add(target);
    }
    return [...reached];
  }

  /** The source of a file's `named-paths` module. */
  async loadNamedPaths(viteId: string, watch: (file: string) => void): Promise<string> {
    const importer = readNamedPathsId(viteId);
    this.checkResolved(importer);
    const namedPaths = (await this.recordOf(importer))?.namedPaths ?? { api: [], likely: [], vitest: [] };
    const data = await remember(this.generated, viteId, () => this.describe(importer, namedPaths));
    // Vite watches only what is imported, which the target of `importWith` or a `__mocks__` file need not be.
    for (const reached of await this.reachedThrough(importer, namedPaths)) watch(fileOf(reached));
    return `export default "${pack(data)}";`;
  }

  /** Call it when any file changes, since that may change export names, `__mocks__` files or where a path leads. */
  forgetNamedPaths(): void {
    const { moduleGraph } = this.environment;
    for (const id of this.generated.keys()) {
      const node = moduleGraph.getModuleById(id);
      if (node) moduleGraph.invalidateModule(node);
    }
    this.generated.clear();
  }

  private async instrument(id: string): Promise<string> {
    const { code, map } = await transformForCoverage(this.environment, readFileSync(id, 'utf8'), id);
    const mapUrl = `data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
    return map?.mappings ? `${code}\n//# sourceMappingURL=${mapUrl}` : code;
  }

  /** A path that a test computes comes from the page. So it may lead only to source code, or to a reachable module. */
  private async resolveComputed({ resolve: specifier, from, mocked }: PathQuestion): Promise<GraphData> {
    if (mocked?.virtual) this.virtualIds.add(virtualId(specifier, fileOf(from)));
    const found = this.isReachable(from) ? await this.find(specifier, from) : null;
    if (found && isSource(found)) this.resolved.add(found);
    const id = found && this.isReachable(found) ? found : null;
    const data: WithExports = { paths: [[from, specifier, id]], exports: [] };
    if (mocked && id) await this.addExports(id, data);
    return data;
  }

  answer(question: Question): Promise<GraphData | string> {
    if ('resolve' in question) return this.resolveComputed(question);
    this.checkResolved('explore' in question ? question.explore : question.instrument);
    if ('instrument' in question) return this.instrument(question.instrument);
    return graphBelow(question.explore, question.lazy, (id) => this.recordOf(id));
  }
}
