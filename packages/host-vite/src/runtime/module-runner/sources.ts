// Fetches modules ahead of their imports, to read their records. The runner keeps them, so this costs no second fetch.
import { isProjectSource } from '@liveseam/node-system';
import { copyIdOf } from '../../ids';
import { type ModuleRecord, readRecord } from '../../records';
import type { Runner, Source } from './runner';
import type { UrlMap } from './url-map';

export interface Fetched {
  /** Undefined for a module that is left to Node. */
  source?: Source;
  record?: ModuleRecord;
}

/** Vitest leaves no id with an instance to Node. */
const THROUGH_VITE = 'source';

export class Sources {
  private readonly fetched = new Map<string, Fetched>();

  constructor(
    private readonly runner: Runner,
    private readonly urls: UrlMap,
  ) {}

  /** Undefined for a module that has not been fetched, or could not be. */
  get(id: string): Fetched | undefined {
    return this.fetched.get(id);
  }

  async fetch(id: string): Promise<Fetched | undefined> {
    const known = this.fetched.get(id);
    // The runner drops its description of a module when the file changes under a watcher.
    const isCurrent = known && known.source?.meta === known.source?.node.meta;
    if (isCurrent || id.startsWith('node:')) return known;
    this.fetched.delete(id);
    const url = this.urls.urlOf(id);
    try {
      let source = await this.runner.fetch(url);
      // A mock must also reach a project file that the config leaves to Node.
      if (!source && isProjectSource(id) && !id.endsWith('.cjs'))
        source = await this.runner.fetch(copyIdOf(url, THROUGH_VITE));
      this.fetched.set(id, { source, record: source && readRecord(source.meta.code) });
    } catch {
      // A module that is mocked need not compile. For any other, the import will report the error.
    }
    return this.fetched.get(id);
  }
}
