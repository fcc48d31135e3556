// Turns one module of Vite's into its compiled form.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { DevEnvironment } from 'vite';
import type { Settings } from '@liveseam/babel-plugin/files';
import { pathOf } from '@liveseam/node-system';
import { asksForDebug } from '@liveseam/protocol';
import type { Compiled, CompileRequest } from '../babel-job';
import { type Facts, NO_INSTANCE, type ViteFileInfo } from '../messages';
import { compiler } from './compiler';
import { Copies } from './copies';
import { fileIdOf, fileOf, isSource, mayBeCode, moduleId } from './ids';
import { Modules } from './modules';
import { isInModuleRunner, OWN_FOLDER } from './own-modules';
import { Router } from './router';
import { isLoadedByVitest } from './vitest-projects';

const BABEL_JOB = fileURLToPath(new URL('liveseam-vite-job.js', import.meta.url));
const FACTS_PLACEHOLDER = `facts_${randomUUID().replaceAll('-', '')}`;
/** Spares Babel the files that a plugin has turned into plain data. */
const MAY_IMPORT_OR_CALL = /\b(import|function|class)\b|\bfrom\s*['"]|=>/;

const isOnDisk = (id: string): boolean => existsSync(pathOf(fileOf(id)));

export class Transformer {
  readonly router: Router;
  readonly copies: Copies;
  private readonly modules: Modules;
  /** A module is transformed again when its facts change, which needs no new run of Babel. */
  private readonly compiled = new Map<string, { source: string; result: Compiled }>();
  /** The modules whose output holds facts about other files. */
  private readonly withForeignFacts = new Set<string>();

  constructor(
    private readonly environment: DevEnvironment,
    private readonly settings: Settings,
  ) {
    this.modules = new Modules(environment, (id) => this.isFollowed(id));
    this.router = new Router(this.modules);
    this.copies = new Copies(environment, this.modules, this.router);
  }

  isMockedAsVirtual(id: string): boolean {
    return this.modules.isMockedAsVirtual(id);
  }

  /** A package is left alone unless it is compiled. */
  belongsToProject(id: string): boolean {
    const file = fileIdOf(id);
    if (file.startsWith(OWN_FOLDER) || file.endsWith('.cjs')) return false;
    return !file.includes('/node_modules/') || this.settings.skipReason(file) === undefined;
  }

  /** Any other module is a leaf. */
  private isFollowed(id: string): boolean {
    return mayBeCode(id) && this.belongsToProject(id);
  }

  private runBabel(id: string, source: string, outlineOnly: boolean): Compiled {
    const file = fileOf(id);
    return compiler.compileWith<CompileRequest, Compiled>(BABEL_JOB, {
      placeholder: FACTS_PLACEHOLDER,
      file: pathOf(file),
      source,
      options: this.settings.optionsFor(pathOf(file)),
      outlineOnly,
      isEntry: isLoadedByVitest(file),
      inModuleRunner: isInModuleRunner(this.environment),
    });
  }

  private compileSource(id: string, source: string): Compiled {
    const file = fileOf(id);
    const reason = this.settings.skipReason(file);
    if (reason && asksForDebug(process.env.DEBUG))
      process.stderr.write(`liveseam: ${file} is not compiled: ${reason}\n`);
    return this.runBabel(id, source, reason !== undefined);
  }

  /**
   * What a plugin has generated is the project's code if it comes from a file, as an MDX page does, or imports such
   * code, as a table of routes does. The rest are the tools' own helpers, which must not start our runtime.
   */
  private async compileGenerated(id: string, source: string): Promise<Compiled | undefined> {
    if (!MAY_IMPORT_OR_CALL.test(source)) return undefined;
    let read: Compiled;
    try {
      read = this.runBabel(id, source, true);
    } catch {
      // No plugin has made JavaScript of it, which Vite explains better.
      return undefined;
    }
    if (!read.outline) return read;
    const isProjects = isOnDisk(id) || (await this.modules.importsFollowedModule(id, read.outline));
    return isProjects ? this.compileSource(id, source) : read;
  }

  private async compile(id: string, source: string): Promise<Compiled | undefined> {
    const earlier = this.compiled.get(id);
    if (earlier?.source === source) return earlier.result;
    const result = isSource(id) ? this.compileSource(id, source) : await this.compileGenerated(id, source);
    if (result) this.compiled.set(id, { source, result });
    return result;
  }

  /** No import need lead to the target of `importWith` or to a `__mocks__` file, so Vite would not watch them. */
  private filesNamedIn({ paths = [], manualMocks = [] }: Facts): string[] {
    const ids = [...paths.flatMap(([, , id]) => id ?? []), ...manualMocks.map(([, id]) => id)];
    return ids.filter((id) => id === fileOf(id) && this.belongsToProject(id) && isOnDisk(id));
  }

  async transform(
    source: string,
    viteId: string,
    watch: (file: string) => void,
  ): Promise<Compiled['output']> {
    if (!this.isFollowed(viteId)) return undefined;
    const id = moduleId(viteId);
    const compiled = await this.compile(id, source);
    if (!compiled) return undefined;
    const facts = await this.modules.record(id, compiled);
    if (facts.exports) {
      this.withForeignFacts.add(viteId);
      for (const file of this.filesNamedIn(facts)) watch(file);
    }
    const info: ViteFileInfo = { file: id, facts, instance: NO_INSTANCE };
    const { code = source, map = null } = compiled.output ?? {};
    return { code: code.replace(FACTS_PLACEHOLDER, () => JSON.stringify(info)), map };
  }

  /** Export names, `__mocks__` files and the paths that resolve can all change with another file. */
  forgetFacts(): void {
    const { moduleGraph } = this.environment;
    for (const id of this.withForeignFacts) {
      const node = moduleGraph.getModuleById(id);
      if (node) moduleGraph.invalidateModule(node);
    }
    this.withForeignFacts.clear();
  }
}
