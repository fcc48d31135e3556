// What the server knows of the modules of one Vite environment, and the facts that it makes of that.
import type { DevEnvironment } from 'vite';
import { createFileInspector, idOfFile, manualMockOf, neighbours } from '@liveseam/node-system';
import { type Outline, virtualId } from '@liveseam/protocol';
import type { Compiled } from '../babel-job';
import type { Facts, Question } from '../messages';
import { MISSING_URL } from '../urls';
import { compiler } from './compiler';
import { fileOf, isSource, moduleId, viteIdOf } from './ids';

type Paths = NonNullable<Facts['paths']>;

const files = createFileInspector(() => compiler);

export class Modules {
  private readonly records = new Map<string, { outline?: Outline; paths: Paths }>();
  /** A page can ask for no other module than those that its code leads to. */
  private readonly resolved = new Set<string>();
  /** The ids that some file mocks as virtual. */
  private readonly virtualIds = new Set<string>();

  constructor(
    private readonly environment: DevEnvironment,
    /** Whether Vite, and not Node, loads the module with its imports as they are written. */
    private readonly isFollowed: (id: string) => boolean,
  ) {}

  checkResolved(id: string): void {
    if (!this.resolved.has(id)) throw new Error(`Liveseam was asked for ${id}, which no test leads to.`);
  }

  isMockedAsVirtual(id: string): boolean {
    return this.virtualIds.has(id);
  }

  hasOutline(id: string): boolean {
    return this.records.get(id)?.outline !== undefined;
  }

  /** Vite remembers what a URL resolved to, whereas an id would be resolved anew, and without its importer. */
  urlOf(id: string): string {
    return this.environment.moduleGraph.getModuleById(viteIdOf(id))?.url ?? viteIdOf(id);
  }

  async importsFollowedModule(id: string, outline: Outline): Promise<boolean> {
    const found = await Promise.all(outline.dependencies.map(({ specifier }) => this.find(specifier, id)));
    return found.some((each) => each !== null && this.isFollowed(each));
  }

  private async find(specifier: string, from: string): Promise<string | null> {
    // An "exports" map that lacks the path throws.
    const found = await this.environment.pluginContainer
      .resolveId(specifier, viteIdOf(from))
      .catch(() => null);
    return found && !found.id.includes(MISSING_URL) ? moduleId(found.id) : null;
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

  private async addExports(id: string, facts: Required<Pick<Facts, 'paths' | 'exports'>>): Promise<void> {
    if (facts.exports.some(([each]) => each === id) || id !== fileOf(id) || id.startsWith('\0')) return;
    const file = this.sourceFileOf(id);
    // Vite gives a JSON file named exports too.
    const list = file.endsWith('.json') ? undefined : files.exportsOf(file);
    if (!list) return;
    facts.exports.push([id, list]);
    for (const [, specifier, star] of await this.resolveAll(list.stars, file)) {
      facts.paths.push([id, specifier, star]);
      if (star) await this.addExports(star, facts);
    }
  }

  /** Notes a file that has been compiled, and gives all that the runtime must know as soon as it runs. */
  async record(id: string, compiled: Compiled): Promise<Facts> {
    const { outline, likelyPaths, vitestPaths } = compiled;
    for (const [path, { virtual }] of compiled.apiPaths)
      if (virtual) this.virtualIds.add(virtualId(path, fileOf(id)));
    const loaded = (outline?.dependencies ?? []).filter(({ kind }) => kind === 'import');
    const paths = await this.resolveAll(
      loaded.map(({ specifier }) => specifier),
      id,
    );
    this.records.set(id, { outline, paths });
    const given = await this.resolveAll([...compiled.apiPaths.map(([path]) => path), ...likelyPaths], id);
    const mocked = await this.resolveAll(vitestPaths, id);
    if (given.length + mocked.length === 0) return { paths };

    const facts: Required<Facts> = {
      paths: [...paths, ...given],
      outlines: [],
      exports: [],
      manualMocks: [],
      neighbours: [],
      mockedByVitest: mocked.flatMap(([, , each]) => each ?? []),
    };
    const from = { file: fileOf(id) };
    for (const [, specifier, target] of given) {
      if (target) await this.addExports(target, facts);
      else facts.neighbours.push([specifier, neighbours(specifier, from)]);
      const key = target ?? virtualId(specifier, from.file);
      const manual = manualMockOf(this.sourceFileOf(key), specifier, from);
      if (manual === undefined) continue;
      this.resolved.add(manual);
      facts.manualMocks.push([key, manual]);
    }
    return facts;
  }

  /** The paths that a test computes come from the page, so they may lead to nothing but source files. */
  private async resolveComputed(specifier: string, from: string): Promise<Paths[number]> {
    const id = this.records.has(from) || this.resolved.has(from) ? await this.find(specifier, from) : null;
    if (id && isSource(id)) this.resolved.add(id);
    return [from, specifier, id && this.resolved.has(id) ? id : null];
  }

  async explore({ explore: start, lazy, mocked }: Question): Promise<Facts> {
    if (mocked?.virtual && 'from' in start)
      this.virtualIds.add(virtualId(start.specifier, fileOf(start.from)));
    const paths: Paths = 'id' in start ? [] : [await this.resolveComputed(start.specifier, start.from)];
    const outlines = new Map<string, Outline | null>();
    const visit = async (id: string | null | undefined): Promise<void> => {
      if (!id || outlines.has(id)) return;
      outlines.set(id, null);
      if (!this.isFollowed(id)) return;
      // A module that is mocked need not compile. For any other, the import will report the error.
      await this.environment.transformRequest(this.urlOf(id)).catch(() => {});
      const { outline, paths: own = [] } = this.records.get(id) ?? {};
      if (!outline) return;
      outlines.set(id, outline);
      paths.push(...own);
      const followed = new Set(
        outline.dependencies.flatMap((each) => (lazy || each.eager ? each.specifier : [])),
      );
      await Promise.all(own.map(([, specifier, below]) => followed.has(specifier) && visit(below)));
    };
    if ('id' in start) this.checkResolved(start.id);
    await visit('id' in start ? start.id : paths[0]?.[2]);
    const facts = { paths, outlines: [...outlines], exports: [] };
    if (mocked && paths[0]?.[2]) await this.addExports(paths[0][2], facts);
    return facts;
  }
}
