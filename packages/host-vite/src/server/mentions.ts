// The modules that hold the facts about the paths that a file mentions. Those facts come from other files, so they
// stay out of the file's own output, which Vitest keeps for as long as the file is the same.
import type { DevEnvironment } from 'vite';
import { remember } from '@liveseam/protocol';
import { fileOf, moduleId } from '../ids';
import type { Facts } from '../messages';
import { pack, unpack } from '../packed';
import { MENTIONS_URL } from '../urls';
import type { Modules } from './modules';

const PREFIX = `\0${MENTIONS_URL}`;
const SUFFIX = '.js';

export const mentionsIdOf = (importer: string): string => PREFIX + pack(moduleId(importer)) + SUFFIX;
export const isMentionsId = (id: string): boolean => id.startsWith(PREFIX);

export class MentionModules {
  /** By Vite's id. Vitest loads a module twice, the first time for its cache key. */
  private readonly facts = new Map<string, Promise<Facts>>();

  constructor(
    private readonly environment: DevEnvironment,
    private readonly modules: Modules,
  ) {}

  async load(id: string, watch: (id: string) => void): Promise<string> {
    const importer = unpack<string>(id.slice(PREFIX.length, -SUFFIX.length));
    const facts = await remember(this.facts, id, () => this.modules.mentionedBy(importer));
    // No import need lead to the target of `importWith` or to a `__mocks__` file, so Vite would not watch them.
    for (const reached of await this.modules.reachedBy(importer)) watch(fileOf(reached));
    return `export default "${pack(facts)}";`;
  }

  /** Export names, `__mocks__` files and the paths that resolve can all change with any file. */
  forget(): void {
    const { moduleGraph } = this.environment;
    for (const id of this.facts.keys()) {
      const node = moduleGraph.getModuleById(id);
      if (node) moduleGraph.invalidateModule(node);
    }
    this.facts.clear();
  }
}
