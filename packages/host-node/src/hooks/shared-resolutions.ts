// Resolving is the slowest part of loading a graph, and files in one folder often import the same paths, so they share
// the answers. That is safe while static imports are being linked: no code of the user's runs then, so nothing can make
// another loader answer differently. Any other import from the project clears the shared answers.
import type { ResolveFnOutput } from 'node:module';
import { isInPackage, type Outline } from '@liveseam/protocol';

type Resolutions = Map<string, ResolveFnOutput>;

interface Importer {
  /** Its URL without the file's base name and the copy's mark. Importers with the same place share answers. */
  place: string;
  /** Its static imports that are yet to be resolved. */
  specifiers: Set<string>;
  /** Set for a copy: the answers that it shares with the other copies of its module. */
  ofCopies: Resolutions | undefined;
}

export class SharedResolutions {
  private readonly known: Resolutions = new Map();
  /** By URL, the compiled modules whose static imports are still being resolved. */
  private readonly unlinked = new Map<string, Importer>();

  /** Call it as a module loads, before Node resolves its imports. */
  expect(url: string, { dependencies }: Outline, ofCopies?: Resolutions): void {
    const imports = dependencies.filter(({ eager, kind }) => eager && kind === 'import');
    // Another loader's answer may depend on the importer's folder, extension and query, so those stay in the key.
    const place = url.replace(/\/[^/?#.]*(?=\.[^/]*$)|[?&]liveseam=\d+/g, '/');
    if (imports.length > 0)
      this.unlinked.set(url, { place, specifiers: new Set(imports.map((each) => each.specifier)), ofCopies });
  }

  /** Undefined for an import that cannot share an answer, such as a dynamic one. */
  importerOf(specifier: string, parentUrl: string): Importer | undefined {
    const importer = this.unlinked.get(parentUrl);
    if (!importer?.specifiers.delete(specifier)) {
      if (!isInPackage(parentUrl)) this.known.clear();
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
    // An answer with attributes is right only for this import, and not for every import of the path.
    if (!importer || resolved.importAttributes) return resolved;
    this.known.set(`${importer.place} ${specifier}`, resolved);
    importer.ofCopies?.set(specifier, resolved);
    return resolved;
  }
}
