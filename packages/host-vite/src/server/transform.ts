// Compiles the modules of one Vite environment, and writes each one's record into its output.
import { fileURLToPath } from 'node:url';
import type { DevEnvironment } from 'vite';
import { type Settings, settingsAt } from '@liveseam/babel-plugin/files';
import { explainSkip, loadCompiler, pathOf } from '@liveseam/node-system';
import {
  asksForDebug,
  attempt,
  BUILD,
  encodeOptions,
  isInPackage,
  type ViteOptions,
} from '@liveseam/protocol';
import type { Compiled, CompileRequest } from '../babel-job';
import { fileIdOf, fileOf, isSource, mayBeCode, moduleId } from '../ids';
import { NO_INSTANCE, PLACEHOLDER, type ViteFileInfo, writeRecord } from '../records';
import { isCompiling } from './api-use';
import { isOnDisk, Modules } from './modules';
import { isInModuleRunner, isMadeForOneRun, OWN_FOLDER } from './own-modules';
import { Router } from './router';
import { isLoadedByVitest, isOnlyTypeChecked, isSelectingTests, setUpFilesWithApi } from './vitest-projects';

const compiler = loadCompiler();
const BABEL_JOB = fileURLToPath(new URL('liveseam-vite-job.js', import.meta.url));
/** A generated module without any of these is plain data, such as imported CSS or YAML, and Babel need not see it. */
const MAY_IMPORT_OR_CALL = /\b(import|function|class)\b|\bfrom\s*['"]|=>/;

/**
 * For `--changed` and `related`, Vitest follows the imports in Vite's output. So we append imports that never run, to
 * tell it of the files that a test loads in other ways, such as through `importWith`.
 */
function importsToShow(ids: string[]): string {
  // Vitest 5 does not follow a module that `vi.mock` replaces, though `importWith` loads the real one. With a query, it
  // does not recognise the module as mocked.
  const pastMocks = isSelectingTests() ? ids.filter(isSource).map((id) => `${fileOf(id)}?real`) : [];
  return [...ids, ...pastMocks]
    .map((id) => `\n/* istanbul ignore next */ () => import(${JSON.stringify(id)});`)
    .join('');
}

export class Transformer {
  readonly router: Router;
  readonly modules: Modules;
  private readonly settings: Settings;

  constructor(
    private readonly environment: DevEnvironment,
    private readonly options: ViteOptions,
  ) {
    this.settings = settingsAt(environment.config.root, options);
    this.modules = new Modules(environment, (id) => this.isFollowed(id));
    this.router = new Router(environment, this.modules);
  }

  get isCompiling(): boolean {
    return isCompiling(this.environment.config.root, this.options);
  }

  /** A package counts as part of the project only if the `include` option names it. */
  belongsToProject(id: string): boolean {
    const file = fileIdOf(id);
    if (!this.isCompiling || file.startsWith(OWN_FOLDER) || file.endsWith('.cjs')) return false;
    return !isInPackage(file) || this.settings.skipReason(file) === undefined;
  }

  /** Whether we read the module's imports. Any other module counts as one that imports nothing. */
  private isFollowed(id: string): boolean {
    return mayBeCode(id) && this.belongsToProject(id);
  }

  private runBabel(id: string, source: string, outlineOnly: boolean): Compiled {
    const file = fileOf(id);
    return compiler.compileAndCacheWith<CompileRequest, Compiled>(BABEL_JOB, {
      file: pathOf(file),
      source,
      query: id.slice(file.length),
      options: this.settings.optionsFor(pathOf(file)),
      outlineOnly,
      isEntry: isLoadedByVitest(file),
      inModuleRunner: isInModuleRunner(this.environment),
    });
  }

  private compileSource(id: string, source: string): Compiled {
    const file = fileOf(id);
    return this.runBabel(id, source, explainSkip(file, this.settings.skipReason(file)));
  }

  /**
   * What a plugin has generated is the project's code if it comes from a file, as an MDX page does, or imports such
   * code, as a table of routes does. The rest are the tools' own helpers, which must not start our runtime.
   */
  private async compileGenerated(id: string, source: string): Promise<Compiled | undefined> {
    if (!MAY_IMPORT_OR_CALL.test(source)) return undefined;
    // If this fails, no plugin has made JavaScript of the file, and Vite has a better error for that.
    const read = attempt(() => this.runBabel(id, source, true));
    if (!read?.outline) return read;
    const isProjects = isOnDisk(id) || (await this.modules.importsFollowedModule(id, read.outline));
    return isProjects ? this.compileSource(id, source) : read;
  }

  async transform(source: string, viteId: string): Promise<Compiled['output']> {
    if (!this.isFollowed(viteId) || isOnlyTypeChecked(viteId)) return undefined;
    const id = moduleId(viteId);
    const compiled = isSource(id) ? this.compileSource(id, source) : await this.compileGenerated(id, source);
    const { outline, namedPaths, output, defersImports } = compiled ?? {};
    if (!outline) return undefined;
    const record = writeRecord(await this.modules.createRecord(id, { outline, namedPaths, defersImports }));
    if (!output) return { code: `${source}\n// ${record}`, map: null };
    const info: ViteFileInfo = { file: id, record, instance: NO_INSTANCE };
    const code = output.code.replace(PLACEHOLDER, () => JSON.stringify(info));
    const reached = namedPaths ? await this.modules.reachedThrough(id, namedPaths) : [];
    return { ...output, code: code + importsToShow([...reached, ...setUpFilesWithApi(id)]) };
  }

  /** For Vitest's cache on disk: all that affects our output besides the source. False keeps the module out of it. */
  cacheKeyOf(viteId: string): string | false {
    if (isMadeForOneRun(viteId) || asksForDebug(process.env.DEBUG)) return false;
    const file = fileOf(viteId);
    const { options, skipReason, optionsFor } = this.settings;
    return JSON.stringify([
      BUILD,
      this.isCompiling,
      encodeOptions(options),
      skipReason(file),
      optionsFor(pathOf(file)),
    ]);
  }
}
