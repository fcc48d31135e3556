// A package may add hooks as it loads, as Testing Library does for its clean-up. It loads only for the first test file
// that imports it, so the hooks are noted then, and added again for each later file that does.
import { idOfFile, idOfUrl } from '@liveseam/node-system';
import { callersOf, isInPackage, remember } from '@liveseam/protocol';
import type { Collector } from '../vitest-worker';

type Hook = Parameters<Collector['on']>;

const DEEPEST_FRAME = 100;

/** The module whose top level is running: the outermost frame before those of Node's loader. */
function loadingModule(callee: object): string | undefined {
  const files = callersOf(callee, DEEPEST_FRAME).flatMap((frame) => frame.getFileName() ?? []);
  const loader = files.findIndex((file) => file.startsWith('node:internal/modules/'));
  const file = files.slice(0, loader < 0 ? undefined : loader).findLast(isInPackage);
  return file && idOfUrl(idOfFile(file));
}

export class PackageHooks {
  /** By the module that added them. */
  private readonly hooks = new Map<string, Hook[]>();
  /** The modules whose hooks the running file has. */
  private readonly added = new Set<string>();

  constructor(private readonly currentCollector: () => Collector | undefined) {}

  /** Notes the hooks that are added until the result is called. `entry` is the module that the project asked for. */
  record(entry: string): () => void {
    const collector = this.currentCollector();
    if (!collector) return () => {};
    const { on } = collector;
    const noteAndAdd = (...hook: Hook): void => {
      const id = loadingModule(noteAndAdd) ?? entry;
      remember(this.hooks, id, () => []).push(hook);
      this.added.add(id);
      on(...hook);
    };
    collector.on = noteAndAdd;
    return () => void (collector.on = on);
  }

  /**
   * `below` gives the modules that an import would have loaded. It may have to read them, so it is asked only at need.
   */
  addAgain(below: () => Map<string, unknown>): void {
    const loaded = this.hooks.size > this.added.size ? below() : undefined;
    for (const [id, hooks] of this.hooks) {
      if (this.added.has(id) || !loaded?.has(id)) continue;
      this.added.add(id);
      for (const hook of hooks) this.currentCollector()?.on(...hook);
    }
  }

  endFile(): void {
    this.added.clear();
  }
}
