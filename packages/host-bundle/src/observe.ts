// A bundle has no loader to hook and no runner to ask. So this watches the calls that compiled code makes of the
// runtime, to learn which file is the test file, and which modules were read before they could be mocked.
import { idOf, type Importer, importerBehind, type Lookup, type Runtime } from '@liveseam/runtime';

const lookups: Lookup[] = [];
const started: Importer[] = [];
const loadedByCall = new WeakSet<Importer>();

/** Call it with the result of an `import()` or a `require`. Static imports are known from the importers' links. */
export function noteLoadedByCall(exports: unknown): void {
  const importer = importerBehind(exports);
  if (importer) loadedByCall.add(importer);
}

export const observed = (runtime: Runtime): Runtime => ({
  ...runtime,
  enter(info) {
    const importer = runtime.enter(info);
    started.push(importer);
    return importer;
  },
  lookup(link, name) {
    const lookup = runtime.lookup(link, name);
    lookups.push(lookup);
    return lookup;
  },
  required(file, specifier, exports) {
    noteLoadedByCall(exports);
    return runtime.required(file, specifier, exports);
  },
});

/**
 * A page runs its set-up files and then one test file. So the test file is the last file to have started, among those
 * that no compiled file has loaded. A file that is only just starting is not in the list yet, and counts as the last.
 */
export function isTestFile(file: string): boolean {
  if (!started.some((each) => each.file === file)) return true;
  const links = started.flatMap((each) => [...each.links.values()]);
  const linked = new Set(links.map(({ target }) => importerBehind(target)));
  return started.findLast((each) => !loadedByCall.has(each) && !linked.has(each))?.file === file;
}

/** A file that has already read a real export of this module. */
export const fileThatRead = (id: string): string | undefined =>
  lookups.find(({ gaveReal, link }) => gaveReal && link.syntax !== 'own' && idOf(link) === id)?.link.importer
    .file;
