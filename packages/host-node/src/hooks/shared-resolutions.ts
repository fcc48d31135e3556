// Resolving is the dearest part of loading a graph, and neighbours import the same paths. While static
// imports are being linked no code of the user's runs, so no other loader can change its mind either.
import type { ResolveFnOutput } from 'node:module';
import type { Outline } from '@liveseam/protocol';

type Resolutions = Map<string, ResolveFnOutput>;

interface Importer {
  /** What it has in common with its neighbours. */
  place: string;
  /** Its static imports that are yet to be resolved. */
  specifiers: Set<string>;
  /** Set for a copy: what it shares with the other copies of its module. */
  ofCopies: Resolutions | undefined;
}

export class SharedResolutions {
  private readonly known: Resolutions = new Map();
  /** By a compiled module's URL. */
  private readonly unlinked = new Map<string, Importer>();

  expect(url: string, { dependencies }: Outline, ofCopies?: Resolutions): void {
    const imports = dependencies.filter(({ eager, kind }) => eager && kind === 'import');
    // Other loaders go by the importer's folder, extension and query.
    const place = url.replace(/\/[^/?#.]*(?=\.[^/]*$)|[?&]liveseam=\d+/g, '/');
    if (imports.length > 0)
      this.unlinked.set(url, { place, specifiers: new Set(imports.map((each) => each.specifier)), ofCopies });
  }

  /** Nothing for an import that must be resolved by itself. */
  importerOf(specifier: string, parentUrl: string): Importer | undefined {
    const importer = this.unlinked.get(parentUrl);
    if (!importer?.specifiers.delete(specifier)) {
      if (!parentUrl.includes('/node_modules/')) this.known.clear();
      return undefined;
    }
    if (importer.specifiers.size === 0) this.unlinked.delete(parentUrl);
    return importer;
  }

  get(specifier: string, importer: Importer | undefined): ResolveFnOutput | undefined {
    if (!importer) return undefined;
    const found = importer.ofCopies?.get(specifier) ?? this.known.get(`${importer.place} ${specifier}`);
    if (found) importer.ofCopies?.set(specifier, found);
    return found;
  }

  keep(specifier: string, importer: Importer | undefined, resolved: ResolveFnOutput): ResolveFnOutput {
    // Attributes belong to the import, not to the path.
    if (!importer || resolved.importAttributes) return resolved;
    this.known.set(`${importer.place} ${specifier}`, resolved);
    importer.ofCopies?.set(specifier, resolved);
    return resolved;
  }
}
