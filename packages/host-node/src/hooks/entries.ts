// Picks the files that may be test files, by who imports them, and keeps the importer for the runtime to judge by.
// Asking about every file would cost a trip between threads each.

interface Entry {
  /** Undefined for Node itself. */
  importerUrl: string | undefined;
  /** `entry`: another entry, which may be a script that lists test files. `tool`: a package, or node:test. */
  loadedBy: 'node' | 'tool' | 'entry';
}

/** Each is read only if it matters. */
interface Exports {
  exportsAnything(): boolean;
  /** `module.register` blocks the main thread while it loads such a file, so no question would be answered. */
  exportsHooks(): boolean;
}

export class Entries {
  /** By URL, from the resolve hook to the load hook. */
  private readonly resolved = new Map<string, Entry>();
  private readonly opened = new Set<string>();
  private hasScriptStarted = false;

  constructor(private readonly isUsers: (url: string) => boolean) {}

  private entryFor(importerUrl: string | undefined): Entry | undefined {
    if (importerUrl === undefined) return { importerUrl, loadedBy: 'node' };
    // Node imports from the working folder: its preloads before the script, and the files of node:test after it.
    if (importerUrl.endsWith('/'))
      return this.hasScriptStarted ? { importerUrl: undefined, loadedBy: 'tool' } : undefined;
    if (this.opened.has(importerUrl)) return { importerUrl, loadedBy: 'entry' };
    const isTools = importerUrl.startsWith('file:') && !this.isUsers(importerUrl);
    return isTools ? { importerUrl, loadedBy: 'tool' } : undefined;
  }

  noteImport(url: string, importerUrl: string | undefined): void {
    this.hasScriptStarted ||= importerUrl === undefined;
    if (!url.startsWith('file:') || url.includes('/node_modules/') || this.resolved.has(url)) return;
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
