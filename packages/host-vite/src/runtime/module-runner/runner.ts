// In Node, Vitest runs modules with Vite's module runner. This is the one file that reaches into it.
import type { EvaluatedModuleNode, ModuleRunner, ModuleRunnerContext } from 'vite/module-runner';
import { codedError } from '@liveseam/protocol';
import { copyIdOf, withQueryPart } from '../../ids';

export type ModuleNode = EvaluatedModuleNode;
export type Import = (url: string, metadata?: never) => Promise<unknown>;

/** The two functions through which a module's output loads others. */
export interface Imports {
  static: Import;
  dynamic: Import;
}

/** A module's output, fetched but not run. */
export interface Source {
  node: ModuleNode;
  /** The runner's description of it, which it replaces when `vi.mock` names the module. */
  meta: NonNullable<ModuleNode['meta']> & { code: string };
}

interface VitestRunner extends Pick<ModuleRunner, 'evaluatedModules' | 'evaluator'> {
  fetchModule(url: string, importer?: string): Promise<ModuleNode>;
  mocker: { reset(): void };
}

/** Called before a module runs. Returns the module whose id it is to run under, its imports, and a final check. */
export type BeforeRun = (
  node: ModuleNode,
  imports: Imports,
) => { runsAs: ModuleNode; imports: Imports; afterRun?: () => void };

/** For an automock, Vitest runs the real module under a name with a prefix. */
export const realIdOf = ({ id }: ModuleNode): string => id.replace(/^mock:/, '');

export class Runner {
  private constructor(private readonly runner: VitestRunner) {}

  /** Undefined where a module runs elsewhere, as in the server's own process. */
  static find(): Runner | undefined {
    const runner = Reflect.get(globalThis, '__vitest_mocker__')?.moduleRunner as VitestRunner | undefined;
    const methods = [
      runner?.fetchModule,
      runner?.evaluator?.runInlinedModule,
      runner?.evaluatedModules?.ensureModule,
    ];
    return methods.every((each) => typeof each === 'function') ? new Runner(runner!) : undefined;
  }

  static require(): Runner {
    const found = Runner.find();
    if (found) return found;
    const problem = 'This version of Vitest does not show Liveseam its modules, which "reuseWorkers" needs.';
    throw codedError('UNSUPPORTED', `${problem} Update Liveseam, or remove the option.`);
  }

  /** Fetches the real module's output, even if `vi.mock` names it. Undefined for a module that is left to Node. */
  async fetch(url: string): Promise<Source | undefined> {
    // Pass an importer, no matter which: only then does Vitest try its cache on disk before it asks the server.
    let node = await this.runner.fetchModule(url, __filename);
    const original = withQueryPart(url, '_vitest_original');
    if ('mockedModule' in node.meta!) node = await this.runner.fetchModule(original, __filename);
    const meta = node.meta!;
    return 'code' in meta ? { node, meta } : undefined;
  }

  /** Adds a module to the runner's cache, so that an import of its URL runs the same output once more. */
  addCopy({ node, meta }: Source, instance: string): ModuleNode {
    const { evaluatedModules } = this.runner;
    const copy = evaluatedModules.ensureModule(copyIdOf(node.id, instance), copyIdOf(node.url, instance));
    copy.meta = { ...meta, id: copy.id, url: copy.url };
    return copy;
  }

  remove(node: ModuleNode): void {
    const { idToModuleMap, fileToModulesMap, urlToIdModuleMap } = this.runner.evaluatedModules;
    idToModuleMap.delete(node.id);
    fileToModulesMap.get(node.file)?.delete(node);
    urlToIdModuleMap?.delete(node.url);
  }

  /** Calls `around` in place of each import of a module that is left to Node. */
  aroundExternal(around: (address: string, run: Import) => Promise<unknown>): void {
    const { evaluator } = this.runner;
    const run = evaluator.runExternalModule.bind(evaluator);
    evaluator.runExternalModule = (address) => around(address, run);
  }

  /** The next import runs the module again. */
  invalidate(node: ModuleNode): void {
    this.runner.evaluatedModules.invalidateModule(node);
  }

  /**
   * Every module runs again when it is next imported, and no `vi.mock` applies any more. The output is kept. A module
   * that is left to Node is imported again too, which gives what Node has cached.
   */
  forgetModules(): void {
    const { evaluatedModules, mocker } = this.runner;
    mocker.reset();
    // Vitest 4 keeps a `vi.doMock` that no import has followed.
    Object.getPrototypeOf(mocker.constructor).pendingIds = [];
    for (const node of evaluatedModules.idToModuleMap.values()) {
      if (realIdOf(node) !== node.id) this.remove(node);
      else if (node.meta && 'mockedModule' in node.meta) this.invalidate(node);
      node.promise = node.exports = undefined;
      node.evaluated = false;
      node.importers.clear();
    }
  }

  intercept(beforeRun: BeforeRun): void {
    const { evaluator } = this.runner;
    const run = evaluator.runInlinedModule.bind(evaluator);
    evaluator.runInlinedModule = (context, code, node) => {
      const given = { static: context.__vite_ssr_import__, dynamic: context.__vite_ssr_dynamic_import__ };
      const { runsAs, imports, afterRun } = beforeRun(node as ModuleNode, given);
      context.__vite_ssr_import__ = imports.static as ModuleRunnerContext['__vite_ssr_import__'];
      context.__vite_ssr_dynamic_import__ =
        imports.dynamic as ModuleRunnerContext['__vite_ssr_dynamic_import__'];
      const running = run(context, code, runsAs);
      return afterRun ? running.then(afterRun) : running;
    };
  }
}
