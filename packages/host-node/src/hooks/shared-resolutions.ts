// Resolving is the dearest part of loading a graph, and neighbours import the same paths. While static
// imports are being linked no code of the user's runs, so no other loader can change its mind either.
import type { ResolveFnOutput } from 'node:module';
import type { Outline } from '@liveseam/protocol';

export class SharedResolutions {
  private readonly known = new Map<string, ResolveFnOutput>();
  /** By a compiled module's URL: its static imports that are yet to be resolved. */
  private readonly unlinked = new Map<string, { place: string; specifiers: Set<string> }>();

  expect(url: string, { dependencies }: Outline): void {
    const imports = dependencies.filter(({ eager, kind }) => eager && kind === 'import');
    // Other loaders go by the importer's folder, extension and query.
    const place = url.replace(/\/[^/?#.]*(?=\.[^/]*$)|[?&]liveseam=\d+/g, '/');
    if (imports.length > 0)
      this.unlinked.set(url, { place, specifiers: new Set(imports.map((each) => each.specifier)) });
  }

  /** Nothing for an import that must be resolved by itself. */
  keyFor(specifier: string, parentUrl: string): string | undefined {
    const importer = this.unlinked.get(parentUrl);
    if (!importer?.specifiers.delete(specifier)) {
      if (!parentUrl.includes('/node_modules/')) this.known.clear();
      return undefined;
    }
    if (importer.specifiers.size === 0) this.unlinked.delete(parentUrl);
    return `${importer.place} ${specifier}`;
  }

  get(key: string | undefined): ResolveFnOutput | undefined {
    return key === undefined ? undefined : this.known.get(key);
  }

  keep(key: string | undefined, resolved: ResolveFnOutput): ResolveFnOutput {
    // Attributes belong to the import, not to the path.
    if (key !== undefined && !resolved.importAttributes) this.known.set(key, resolved);
    return resolved;
  }
}
