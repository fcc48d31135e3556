// The module runner passes each module two functions to import with. These are our replacements for them.
import { type Contract, type Destination, type FileInfo, quote } from '@liveseam/protocol';
import { failure } from '@liveseam/runtime';
import { ownUrl, readMissingId } from '../../ids';
import type { ModuleRecord } from '../../records';
import type { Import, Imports } from './runner';
import { type UrlMap, wrapped } from './url-map';

const RUNTIME = wrapped(`\0${ownUrl('runtime')}`);
const MISSING = wrapped(`\0${ownUrl('missing')}`);

/**
 * Skips the runner for two kinds of import that every compiled module has: that of the runtime, and the second of two
 * imports of one URL in a row. The plugin adds that second one to get the whole namespace.
 */
export function withShortCuts(load: Import, runtime: object): Import {
  let lastUrl: string | undefined;
  let last: Promise<unknown>;
  return (url, metadata) => {
    if (url !== lastUrl) last = url === RUNTIME ? Promise.resolve(runtime) : load(url, metadata);
    lastUrl = url;
    return last;
  };
}

/** A static import of a copy that leads to a stand-in or to another copy. */
export interface RoutedImport {
  specifier: string;
  id: string;
  to: Destination;
}

interface Copy {
  id: string;
  instance: string;
  record: ModuleRecord | undefined;
  runtime: Contract;
  urls: UrlMap;
  load(to: Destination, request: Import): Promise<unknown>;
}

/** The import functions for a copy. `afterRun` throws if a routed import was never seen, and so got the real module. */
export function routedImports(
  given: Imports,
  routed: RoutedImport[],
  { id, instance, record, runtime, urls, load }: Copy,
): { imports: Imports; afterRun(): void } {
  const bySpecifier = new Map(routed.map((each) => [each.specifier, each]));
  const byId = new Map(routed.map((each) => [each.id, each]));
  const importedIds = new Set<string | undefined>();
  let isLinked = false;

  /** Vite has rewritten most specifiers to URLs, but leaves that of a built-in or an external package as it is. */
  function importAt(url: string): RoutedImport | undefined {
    if (url.startsWith(MISSING)) return bySpecifier.get(readMissingId(url)[0]);
    const [one, other = one] = urls.idsAt(url);
    return byId.get(one!) ?? byId.get(other!) ?? (url.startsWith('/') ? undefined : bySpecifier.get(url));
  }

  function follow(request: Import): Import {
    return (url, metadata) => {
      const found = importAt(url);
      importedIds.add(found?.id);
      return found ? load(found.to, request) : request(url, metadata);
    };
  }

  function enter(info: FileInfo): ReturnType<Contract['enter']> {
    isLinked = true;
    return runtime.enter({ ...info, instance } as FileInfo);
  }

  const ownRuntime = { ...runtime, enter };
  // Vitest turns the static imports of a file that calls `vi.mock` into `import()`, ahead of all its other code.
  const hoistedByVitest = withShortCuts(follow(given.dynamic), ownRuntime);
  return {
    imports: {
      static: withShortCuts(follow(given.static), ownRuntime),
      dynamic: (url, options) => (isLinked ? given.dynamic : hoistedByVitest)(url, options),
    },
    afterRun() {
      isLinked = true;
      const missed = routed.find((each) => !importedIds.has(each.id));
      if (!missed || record?.defersImports) return;
      const problem = `Vite loads ${quote(missed.specifier)} for ${id} by a URL that Liveseam does not know, so the real module ran in place of a mock.`;
      throw failure('UNSUPPORTED', `${problem} Update Liveseam, or call mock() inside a test.`);
    },
  };
}
