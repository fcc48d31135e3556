// A bundle has no runner to ask which file is the test file. It is the last one that no compiled file has loaded,
// since a page holds one test file, after its set-up files.
import { type Importer, importerBehind } from '@liveseam/runtime';

const started: Importer[] = [];
const startedFiles = new Set<string>();
const loadedByCall = new WeakSet<Importer>();

export function noteStarted(importer: Importer): Importer {
  started.push(importer);
  startedFiles.add(importer.file);
  return importer;
}

/** What an `import()` or a `require` has given. Static imports are in the importers' links. */
export function noteLoadedByCall(exports: unknown): void {
  const importer = importerBehind(exports);
  if (importer) loadedByCall.add(importer);
}

/** A file that is only just starting has not been noted. For all that is known then, it is the test file. */
export function isTestFile(file: string): boolean {
  if (!startedFiles.has(file)) return true;
  const links = started.flatMap((each) => [...each.links.values()]);
  const linked = new Set(links.map(({ target }) => importerBehind(target)));
  return started.findLast((each) => !loadedByCall.has(each) && !linked.has(each))?.file === file;
}
