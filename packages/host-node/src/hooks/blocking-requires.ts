// A `require` of an ES module blocks the main thread while the hooks thread loads that module's imports. A hook that
// waited for the main thread then would hang, so the hooks thread keeps track here of what is below such a call.

export class BlockingRequires {
  private depth = 0;
  private readonly urls = new Set<string>();

  begin(url: string): void {
    this.depth++;
    this.urls.add(url);
  }

  end(): void {
    if (--this.depth === 0) this.urls.clear();
  }

  noteImport(parentUrl: string | undefined, url: string): void {
    if (parentUrl !== undefined && this.urls.has(parentUrl)) this.urls.add(url);
  }

  includes(url: string): boolean {
    return this.urls.has(url);
  }
}
