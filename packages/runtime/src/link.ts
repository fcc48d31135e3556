// One file's view of one module that it loads.
import { type LoadKind, type Mark, MARK } from '@liveseam/protocol';
import { debug, host, tryResolve } from './host';
import { claim, type Importer, importers } from './importer';
import { Lookup, snapshotOf } from './lookup';
import { namespaceOf } from './namespace';
import { everMocked, type Mock, mockFor, ownerOf } from './registry';
import { builtins, namespaces } from './shape';
import { checkLoads } from './stand-in';
import { type Bag, isObject } from './values';

/** ES modules that were not compiled. Resolving their ids can wait until someone needs a real module. */
export const unindexed: Link[] = [];

export class Link {
  /** What the host gave. */
  exports: unknown;
  /** The module behind it, if that is another object. */
  target: unknown;
  /** The host gave a stand-in, so the importer's own bindings do not tell the truth. */
  standIn = false;
  filled = false;
  /** Leads to the real module, whatever is mocked. */
  real = false;
  private knownId: string | undefined | null = null;
  private lastMock: Mock | undefined;

  constructor(
    readonly importer: Importer,
    readonly specifier: string | null,
    /** How the host loads it. */
    readonly kind: LoadKind,
    /** How the user's code spells it. Under `import`, the default of a CommonJS module is its exports. */
    readonly syntax: LoadKind | 'own',
  ) {}

  get id(): string | undefined {
    if (this.knownId !== null) return this.knownId;
    const { specifier, importer, kind, target } = this;
    const compiled = kind === 'import' && isObject(target) ? importers.get(target) : undefined;
    if (compiled || specifier === null) return compiled?.file;
    // Not kept: in a cycle, a module tells its file after its importers have linked it.
    if (host.idOf) return host.idOf(target);
    let id = tryResolve(specifier, importer, kind);
    if (id === undefined && !this.filled) id = host.virtualId(specifier, importer);
    return (this.knownId = id);
  }

  set id(id: string | undefined) {
    this.knownId = id;
  }

  /** The mock that answers in this flow. */
  get mock(): Mock | undefined {
    const id = this.real || this.syntax === 'own' || everMocked.size === 0 ? undefined : this.id;
    const mock = id === undefined ? undefined : mockFor(id, this.importer.context, this.importer.file);
    if (mock && mock !== this.lastMock) {
      this.lastMock = mock;
      noteAnswer(mock, this.importer.file);
    }
    return mock;
  }

  /** What `require` gives compiled code. */
  get value(): unknown {
    return new Lookup(this, null).read(this.exports);
  }

  /** The same without patches, to destructure: lookups add the patches, and must be able to drop them. */
  get snapshot(): unknown {
    return snapshotOf(this);
  }

  /** What `import *` and `import()` give compiled code. */
  get namespace(): object {
    return namespaceOf(this.syntax === 'require' ? this.copy(this.importer, 'import') : this);
  }

  copy(importer: Importer, syntax = this.syntax): Link {
    return Object.assign(new Link(importer, this.specifier, this.kind, syntax), this, { importer, syntax });
  }

  fill(exports: unknown): this {
    this.exports = this.target = exports;
    if (isObject(exports) && this.kind === 'import') this.readNamespace(exports);
    else if (host.isNamespace?.(exports)) {
      // Node's require() wraps an ES module that has a default export in a second namespace.
      const { id } = this;
      this.target = (id && ownerOf(this.importer.context, id).loaded.get(id)) || exports;
      namespaces.add(this.target as object);
    }
    this.filled = true;
    if (this.specifier && !this.standIn)
      for (const each of host.builtinsAt?.(this.specifier) ?? []) builtins.add(each);
    return this;
  }

  /** `export *` passes a stand-in's mark on to the barrel, which is another module. */
  private ownMark(namespace: Bag): Mark | undefined {
    if (!(MARK in namespace) || importers.has(namespace)) return undefined;
    const mark = namespace[MARK] as Mark | undefined;
    const { specifier, importer } = this;
    // Most paths spell their file out, and resolving is dear.
    if (specifier && mark && host.virtualId(specifier, importer) === `virtual:${mark.id}`) return mark;
    const id = specifier === null ? this.knownId : tryResolve(specifier, importer, 'import');
    return (id ?? mark?.id) === mark?.id ? mark : undefined;
  }

  private readNamespace(namespace: Bag): void {
    const mark = this.ownMark(namespace);
    if (mark) {
      this.standIn = true;
      this.id = mark.id;
      this.target = mark.target;
      // A host may hand out a stand-in that it made for an earlier mock.
      if (this.mock) checkLoads(this.mock, 'import');
    } else if (!namespaces.has(namespace)) {
      namespaces.add(namespace);
      if (importers.has(namespace) || this.specifier === null) return;
      claim(host.urlOf?.(this.specifier, this.importer), namespace);
      if (!importers.has(namespace)) unindexed.push(this);
    }
  }
}

export function noteAnswer(mock: Mock, importer: string | undefined): void {
  mock.used = true;
  if (importer) debug(() => `${importer} gets the mock of "${mock.specifier}" from ${mock.owner.file}`);
}

/** A link that no code spelt: to a module that we loaded ourselves. */
export function realLink(importer: Importer, exports: unknown, id?: string): Link {
  const link = new Link(importer, null, namespaces.has(exports as object) ? 'import' : 'require', 'import');
  link.real = true;
  link.id = id;
  return link.fill(exports);
}
