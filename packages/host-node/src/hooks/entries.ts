// An entry is a file that may be a test file, judging by who imports it. The hooks tell the runtime only of entries,
// since telling it of every file would cost a round trip between threads for each. The runtime then decides.
import { isInPackage } from '@liveseam/protocol';

interface Entry {
  /** Undefined for Node itself. */
  importerUrl: string | undefined;
  /** `entry`: another entry, which may be a script that lists test files. `tool`: a package, or node:test. */
  loadedBy: 'node' | 'tool' | 'entry';
}

/** These are functions because reading a file's exports takes time, and is seldom needed. */
interface Exports {
  exportsAnything(): boolean;
  /** Whether the file is a loader. `module.register` blocks the main thread while it loads one, so we could not ask. */
  exportsHooks(): boolean;
}

export class Entries {
  /** By URL, the entries that have been resolved but not yet loaded. */
  private readonly resolved = new Map<string, Entry>();
  private readonly opened = new Set<string>();
  private hasScriptStarted = false;

  constructor(private readonly isUsers: (url: string) => boolean) {}

  private entryFor(importerUrl: string | undefined): Entry | undefined {
    if (importerUrl === undefined) return { importerUrl, loadedBy: 'node' };
    // Node gives the working folder as the importer of its preloads, which load before the script, and of the test
    // files that node:test imports, which load after it.
    if (importerUrl.endsWith('/'))
      return this.hasScriptStarted ? { importerUrl: undefined, loadedBy: 'tool' } : undefined;
    if (this.opened.has(importerUrl)) return { importerUrl, loadedBy: 'entry' };
    const isTools = importerUrl.startsWith('file:') && !this.isUsers(importerUrl);
    return isTools ? { importerUrl, loadedBy: 'tool' } : undefined;
  }

  noteImport(url: string, importerUrl: string | undefined): void {
    this.hasScriptStarted ||= importerUrl === undefined;
    if (!url.startsWith('file:') || isInPackage(url) || this.resolved.has(url)) return;
    const entry = this.entryFor(importerUrl);
    if (entry) this.resolved.set(url, entry);
  }

  /** For a compiled file that is loading. Gives its entry if the runtime must hear of it. */
  open(url: string, { exportsAnything, exportsHooks }: Exports): Entry | undefined {
    const entry = this.resolved.get(url);
    this.resolved.delete(url);
    if (!entry) return undefined;
    if (entry.loadedBy === 'entry' && exportsAnything()) return undefined;
    if (entry.loadedBy === 'tool' && exportsAnything() && exportsHooks()) return undefined;
    this.opened.add(url);
    return entry;
  }
}
