// What the runtime and Node's module hooks tell each other, besides routes.
import type { ModuleServices } from '@liveseam/protocol';
import type { RouteUpdate } from '@liveseam/routing/hooks';

/** What `liveseam/register` offers the runtime. */
export interface Hooks {
  publish(routes: RouteUpdate): void;
  /** Resolves as an import in that file would. A file that has run has its own `import.meta.resolve`. */
  resolve(specifier: string, parentUrl: string, metaResolve?: (specifier: string) => string): string;
  /** Whether hooks also see the imports below a `require` of an ES module. */
  seesRequire: boolean;
  /** Tells the runtime of the entries that loaded while it could not be asked. */
  catchUp?(): void;
}

/** What a hook asks of the main thread about the file at a URL, and waits for. */
export interface Questions {
  /**
   * Before the imports of a file that may be a test file resolve. No importer means Node itself.
   * Returns whether those imports must load one by one.
   */
  openEntry(url: string, importerUrl?: string): boolean;
  /** Whether a require hook, such as ts-node's, is there to compile it. */
  hasRequireHook(url: string): boolean;
}

/** The answer comes at once on the main thread, and as a promise on the hooks thread. */
export type Ask = (question: keyof Questions, url: string, importerUrl?: string) => unknown;

/** What the runtime offers the hooks, and the modules that they generate. */
export interface RuntimeServices extends ModuleServices, Questions {
  isConnected(): boolean;
  connect(hooks: Hooks): void;
  /** As `openEntry`, for a file whose imports have resolved already. */
  openLinkedEntry(url: string, importerUrl?: string): void;
  /** The ES modules that a `require` of this one must load first, so that each is compiled. */
  planRequire(id: string): string[];
}
