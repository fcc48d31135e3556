// Makes each copy of a module from the one output of the module's own id, for tests that cannot make it themselves.
import type { types as t } from '@babel/core';
import type { DevEnvironment, Rollup } from 'vite';
import { codedError } from '@liveseam/protocol';
import { instanceIn, moduleId, viteIdOf } from '../ids';
import { NO_INSTANCE } from '../messages';
import { hasRecord, readRecord } from '../records';
import type { Modules } from './modules';
import type { Router } from './router';

interface Kept {
  code: string;
  map: Rollup.SourceMap | undefined;
  /** The paths of the static imports, last first. Read for the first copy that needs them. */
  paths?: t.StringLiteral[];
}

const pathsIn = ({ body }: t.Program): t.StringLiteral[] =>
  body.flatMap((node) => ('source' in node && node.source ? node.source : [])).reverse();

/** Vite rewrites a map's sources in place. */
const cloneMap = (map: Rollup.SourceMap): Rollup.SourceMap => ({ ...map, sources: [...map.sources] });

export class Copies {
  /** By Vite's id. */
  private readonly kept = new Map<string, Kept>();

  constructor(
    private readonly environment: DevEnvironment,
    private readonly modules: Modules,
    private readonly router: Router,
  ) {}

  keep(viteId: string, code: string, getMap: () => Rollup.SourceMap): void {
    // A module without an outline is data, or so large that its map would take long to make.
    const map = hasRecord(code) ? cloneMap(getMap()) : undefined;
    this.kept.set(viteId, { code, map });
  }

  /** Has Vite transform the module, unless it has since the last change. */
  private async outputOf(id: string): Promise<Kept> {
    const url = this.modules.urlOf(id);
    await this.environment.transformRequest(url);
    const node = await this.environment.moduleGraph.getModuleByUrl(url);
    const kept = this.kept.get(node?.id ?? viteIdOf(id));
    if (kept) return kept;
    const problem = `Vite did not show Liveseam the code of ${id}, so a copy of it could not see any mock.`;
    throw codedError(
      'UNSUPPORTED',
      `${problem} Turn off Vitest's "fsModuleCache", and any plugin that caches transformed modules.`,
    );
  }

  /** Only the instance's name and the paths of its static imports differ. Every line stays where it is. */
  async load(copyId: string, parse: (code: string) => t.Program): Promise<Rollup.SourceDescription> {
    const [id, instance] = [moduleId(copyId), instanceIn(copyId)!];
    const kept = await this.outputOf(id);
    const imports = this.router.importsOf(id, instance, readRecord(kept.code));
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
