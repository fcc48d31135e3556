// Turns one module of Vite's into its compiled form, for one instance.
import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import type { types as t } from '@babel/core';
import type { DevEnvironment } from 'vite';
import { asksForDebug, type Options, virtualId } from '@liveseam/protocol';
import type { FileFilter } from '../../babel-plugin/src/files';
import { compiler } from '../../node-loader/src/compile-file';
import type { ViteFileInfo } from '../../runtime/src/hosts/vite-protocol';
import type { Compiled, CompileRequest } from './babel-job';
import { fileOf, instanceIn, isSource, moduleId, slashed } from './ids';
import { Modules } from './modules';
import { isInModuleRunner, OWN_FOLDER } from './own-modules';
import { Router } from './router';

const BABEL_JOB = fileURLToPath(new URL('liveseam-vite-job.js', import.meta.url));
const FACTS_PLACEHOLDER = `facts_${randomUUID().replaceAll('-', '')}`;

export interface Settings {
  options: Options;
  skipReason: FileFilter;
  setUpFiles: Set<string>;
}

export class Transformer {
  readonly router: Router;
  /** The ids that some file mocks as virtual. */
  readonly virtualIds = new Set<string>();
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

  /** A package is a leaf unless it is compiled. */
  private isFollowed(id: string): boolean {
    const file = fileOf(id);
    if (file.startsWith(OWN_FOLDER) || file.endsWith('.cjs')) return false;
    return !file.includes('/node_modules/') || this.settings.skipReason(file) === undefined;
  }

  private compile(id: string, source: string): Compiled {
    const earlier = this.compiled.get(id);
    if (earlier?.source === source) return earlier.result;
    const { options, skipReason, setUpFiles } = this.settings;
    const file = fileOf(id);
    const reason = skipReason(file);
    if (reason && asksForDebug(process.env.DEBUG))
      process.stderr.write(`liveseam: ${file} is not compiled: ${reason}\n`);
    const result = compiler.compileWith<CompileRequest, Compiled>(BABEL_JOB, {
      placeholder: FACTS_PLACEHOLDER,
      file,
      source,
      unusedMocks: options.unusedMocks,
      outlineOnly: reason !== undefined,
      isSetUp: setUpFiles.has(file),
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
      if (virtual) this.virtualIds.add(slashed(virtualId(path, fileOf(id))));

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
