// Turns one module of Vite's into its compiled form, for one instance.
import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import type { types as t } from '@babel/core';
import type { DevEnvironment } from 'vite';
import type { FileFilter } from '@liveseam/babel-plugin/files';
import { pathOf } from '@liveseam/node-system';
import { asksForDebug, type Options, virtualId } from '@liveseam/protocol';
import type { Compiled, CompileRequest } from '../babel-job';
import type { ViteFileInfo } from '../messages';
import { compiler } from './compiler';
import { fileIdOf, fileOf, instanceIn, isSource, moduleId } from './ids';
import { Modules } from './modules';
import { isInModuleRunner, OWN_FOLDER } from './own-modules';
import { Router } from './router';

const BABEL_JOB = fileURLToPath(new URL('liveseam-vite-job.js', import.meta.url));
const FACTS_PLACEHOLDER = `facts_${randomUUID().replaceAll('-', '')}`;

export interface Settings {
  options: Options;
  skipReason: FileFilter;
  isSetUp(id: string): boolean;
}

export class Transformer {
  readonly router: Router;
  /** The ids that some file mocks as virtual. */
  private readonly virtualIds = new Set<string>();
  private readonly modules: Modules;
  /** Instances share one run of Babel. */
  private readonly compiled = new Map<string, { source: string; result: Compiled }>();
  /** The modules whose output holds facts about other files. */
  private readonly withForeignFacts = new Set<string>();

  constructor(
    private readonly environment: DevEnvironment,
    private readonly settings: Settings,
  ) {
    this.modules = new Modules(environment, (id) => this.isFollowed(id));
    this.router = new Router(this.modules);
  }

  isMockedAsVirtual(id: string): boolean {
    return this.virtualIds.has(id);
  }

  /** A package is a leaf unless it is compiled. */
  private isFollowed(id: string): boolean {
    const file = fileIdOf(id);
    if (file.startsWith(OWN_FOLDER) || file.endsWith('.cjs')) return false;
    return !file.includes('/node_modules/') || this.settings.skipReason(file) === undefined;
  }

  private compile(id: string, source: string): Compiled {
    const earlier = this.compiled.get(id);
    if (earlier?.source === source) return earlier.result;
    const { options, skipReason, isSetUp } = this.settings;
    const file = fileOf(id);
    const reason = skipReason(file);
    if (reason && asksForDebug(process.env.DEBUG))
      process.stderr.write(`liveseam: ${file} is not compiled: ${reason}\n`);
    const result = compiler.compileWith<CompileRequest, Compiled>(BABEL_JOB, {
      placeholder: FACTS_PLACEHOLDER,
      file: pathOf(file),
      source,
      unusedMocks: options.unusedMocks,
      outlineOnly: reason !== undefined,
      isSetUp: isSetUp(file),
      inModuleRunner: isInModuleRunner(this.environment),
    });
    this.compiled.set(id, { source, result });
    return result;
  }

  async transform(
    source: string,
    viteId: string,
    parse: (code: string) => t.Program,
  ): Promise<Compiled['output']> {
    if (!isSource(viteId) || !this.isFollowed(viteId)) return undefined;
    const id = moduleId(viteId);
    const instance = instanceIn(viteId);
    const compiled = this.compile(id, source);
    for (const [path, { virtual }] of compiled.apiPaths)
      if (virtual) this.virtualIds.add(virtualId(path, fileOf(id)));

    const facts = await this.modules.record(id, compiled);
    if (facts.exports) this.withForeignFacts.add(viteId);
    const info: ViteFileInfo = { file: id, facts, instance };
    const { code = source, map = null } = compiled.output ?? {};
    const described = code.replace(FACTS_PLACEHOLDER, () => JSON.stringify(info));
    return { code: instance ? this.router.reroute(id, instance, described, parse) : described, map };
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
