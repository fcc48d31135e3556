// Packages load once in a worker, and are shared by its test files. This file tells when one is loading, so that what
// it sets up can stay, and knows which modules it has loaded in turn.
import type * as Lexer from 'es-module-lexer';
import { resolveFilename, wrapCompile, wrapLoad } from '@liveseam/commonjs/internals';
import { builtinId, idOfFile, idOfUrl, pathOf, urlOfId } from '@liveseam/node-system';
import { attempt, isFileId, isInPackage, remember } from '@liveseam/protocol';
import { walk } from '@liveseam/runtime';
import { followIfReact } from './react';

// Taken now, before a test can spy on it.
const { readFileSync } = process.getBuiltinModule('node:fs');

/** The global through which the two modules around a package reach us. See `importPackage`. */
const AROUND = 'liveseam.aroundPackage';

export interface PackageEvents {
  /** A module of a package starts to run, and no other is running. The result is called when it has finished. */
  onLoading(id: string): () => void;
  /** The project has been given a package's exports, now or again. */
  onImported(id: string, exports: unknown): void;
  /** Any module is about to be given this built-in one. */
  onBuiltin(id: string): void;
}

const asModule = (source: string): string => `data:text/javascript,${encodeURIComponent(source)}`;

export class Packages {
  /** Defined while a package's code is loading. */
  private finishLoading: (() => void) | undefined;
  private readonly namespaces = new Map<string, Promise<unknown>>();
  /** By module: what it has required or, for an ES module that has been read, what it imports. */
  private readonly loads = new Map<string, Set<string>>();
  /** By module: the modules of packages that required it while an earlier test file ran. */
  private readonly earlierRequirers = new Map<string, string[]>();
  private newRequires: [id: string, requirer: string][] = [];

  constructor(
    private readonly events: PackageEvents,
    private readonly resolveImport: (specifier: string, parent: string) => string,
  ) {
    const start = (id: string): void => void (this.finishLoading ??= events.onLoading(id));
    Object.defineProperty(globalThis, Symbol.for(AROUND), { value: { start, finish: this.finish } });
    this.wrapRequire();
  }

  get isLoading(): boolean {
    return this.finishLoading !== undefined;
  }

  private readonly finish = (): void => {
    const { finishLoading } = this;
    this.finishLoading = undefined;
    finishLoading?.();
  };

  private whileLoading(id: string, load: () => unknown): unknown {
    if (this.isLoading || !isInPackage(id)) return load();
    this.finishLoading = this.events.onLoading(id);
    try {
      return load();
    } finally {
      this.finish();
    }
  }

  private required(request: string, parent: NodeJS.Module | null | undefined, load: () => unknown): unknown {
    if (!parent?.filename) return load();
    const importer = idOfFile(parent.filename);
    const id = builtinId(request) ?? attempt(() => idOfFile(resolveFilename(request, parent)));
    if (id === undefined) return load();
    if (!isFileId(id)) this.events.onBuiltin(id);
    const known = isInPackage(importer) && remember(this.loads, importer, () => new Set());
    if (known && !known.has(id) && known.add(id)) this.newRequires.push([id, importer]);
    const exports = load();
    followIfReact(id, exports);
    if (!known && isInPackage(id)) this.events.onImported(id, { default: exports });
    return exports;
  }

  private wrapRequire(): void {
    const [required, whileLoading] = [this.required.bind(this), this.whileLoading.bind(this)];
    wrapLoad(
      (load) =>
        function (request, parent, ...rest) {
          return required(request, parent, () => load.call(this, request, parent, ...rest));
        },
    );
    wrapCompile(
      (run) =>
        function (...args) {
          return whileLoading(idOfFile(args[1]), () => run.apply(this, args));
        },
    );
  }

  /**
   * An `import()` waits for files, and meanwhile a test may stub a global, which must not count as the package's doing.
   * But Node runs a graph of modules in one go, once it has read them all. So the package is imported between two
   * modules of ours, which mark the start and the end of that run.
   */
  async importPackage(id: string, url: string): Promise<void> {
    const around = `globalThis[Symbol.for(${JSON.stringify(AROUND)})]`;
    const first = asModule(`${around}.start(${JSON.stringify(id)});`);
    const last = `import ${JSON.stringify(first)}; export * as exports from ${JSON.stringify(url)}; ${around}.finish();`;
    // The import that follows reports a failure, in its own words.
    const load = (): Promise<unknown> => import(asModule(last)).then(({ exports }) => exports, this.finish);
    this.events.onImported(id, await remember(this.namespaces, url, load));
  }

  private readImports(id: string): Set<string> {
    if (!/\.m?js$/.test(id) || !isInPackage(id)) return new Set();
    const lexer = require('es-module-lexer') as typeof Lexer;
    lexer.initSync();
    const [imports = []] = attempt(() => lexer.parse(readFileSync(pathOf(id), 'utf8'))) ?? [];
    const idAt = (specifier: string): string => idOfUrl(this.resolveImport(specifier, urlOfId(id)));
    // The lexer marks a static import with -1.
    return new Set(imports.flatMap(({ n, d }) => (d === -1 && attempt(() => idAt(n!))) || []));
  }

  /** The module, and all those that load with it. */
  below(id: string): Map<string, unknown> {
    return walk([id], (each) => [...remember(this.loads, each, () => this.readImports(each))]);
  }

  /** The CommonJS modules of packages that hold one of these real modules since an earlier file, directly or not. */
  holding(ids: string[]): string[] {
    return [...walk(ids, (id) => this.earlierRequirers.get(id) ?? []).keys()].filter(
      (id) => !ids.includes(id),
    );
  }

  endFile(): void {
    for (const [id, requirer] of this.newRequires)
      remember(this.earlierRequirers, id, () => []).push(requirer);
    this.newRequires = [];
  }
}
