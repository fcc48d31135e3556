// All that compiled code calls. The plugin and the runtime ship together, so none of this is public.
import type { FileInfo, Importer } from './importer';
import type { ExportName, Link } from './link';
import type { Lookup, Reader } from './lookup';

export type Require = ((specifier: string) => unknown) & { resolve(specifier: string): string };

/** Runs an `import()` as the user wrote it. */
export type Start = (specifier?: unknown) => Promise<unknown>;

export interface Contract {
  /** A file's first statement. */
  enter(info: FileInfo): Importer;
  /** For a static import. Without `exports`, the link is filled when the module loads. */
  link(importer: Importer, specifier: string, ...exports: [unknown] | []): Link;
  reexport(importer: Importer, named: [string, Link, ExportName][], stars: Link[], own: string[]): void;
  lookup(link: Link, name: ExportName): Lookup;
  /** For a namespace of which one member is read, or called. */
  member(link: Link, name: string, isCalled: boolean): Reader;
  /** For an ES module, whose functions can run before it has made its lookups and copied `ready`. */
  at: Record<'ready' | 'undefined', (lookup: Reader) => Reader>;
  ready: 'ready';
  /** For the lookup of a required variable, which `var` lets code read before it is made. */
  held(lookup: Lookup | undefined): Reader;

  wrapRequire(importer: Importer | undefined, require: Require): Require;
  /** Around a `require` whose result is looked up. */
  required(importer: Importer | undefined, specifier: string | null, exports: unknown): Link;
  /** Before an `import()`: gives what to import. */
  request(importer: Importer | undefined, specifier: unknown): unknown;
  /** Around an `import()`: gives its result as a patchable namespace. */
  imported(importer: Importer | undefined, specifier: unknown, loading: Promise<unknown>): Promise<unknown>;
  /** Both in one, for a host whose `import()` must be able to wait for the runtime. */
  importing(importer: Importer | undefined, specifier: unknown, start: Start): Promise<unknown>;

  /** `mock` and `unmock` for a hoisted call whose factory can run from `step` on. */
  hoist(importer: Importer, line: number, step: number): object;
  /** Runs the factories that can run at `step`. */
  settle(importer: Importer, step: number): Promise<void> | undefined;
  /** Stands for a static import that had to wait for the mocks. */
  load(link: Link, names: string[], start: () => Promise<unknown>): Promise<Link>;
  /** What `jest` stands for in native ESM. */
  jest(importer: Importer, actuals: string[]): object;
}
