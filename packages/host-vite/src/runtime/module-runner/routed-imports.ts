// The import functions that a module's output is run with.
import { type Contract, type Destination, type FileInfo, quote } from '@liveseam/protocol';
import { failure } from '@liveseam/runtime';
import { readMissingId } from '../../ids';
import type { ModuleRecord } from '../../records';
import { MISSING_URL, RUNTIME_URL } from '../../urls';
import type { Import, Imports } from './runner';
import { unwrapped, type UrlMap, wrapped } from './url-map';

const RUNTIME = wrapped(`\0${RUNTIME_URL}`);
const MISSING = wrapped(`\0${MISSING_URL}`);

/**
 * Every compiled module imports the runtime, and each of its dependencies twice in a row: as the user wrote it, and
 * whole. Neither needs the runner.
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

/** The static imports of a copy that do not lead to a shared module. */
export interface Route {
  id: string;
  instance: string;
  imports: [specifier: string, to: Destination][];
}

interface Copy {
  route: Route;
  record: ModuleRecord | undefined;
  runtime: Contract;
  urls: UrlMap;
  load(to: Destination, request: Import): Promise<unknown>;
}

/** For a copy, whose static imports follow its route. */
export function routedImports(
  given: Imports,
  { route, record, runtime, urls, load }: Copy,
): { imports: Imports; afterRun(): void } {
  const destinations = new Map(route.imports);
  const idsByPath = new Map(record?.imports);
  const byId = new Map(route.imports.map(([specifier, to]) => [idsByPath.get(specifier), to]));
  const taken = new Set<Destination | undefined>();
  let isLinked = false;

  function destinationAt(url: string): Destination | undefined {
    if (url.startsWith(MISSING)) return destinations.get(readMissingId(url)[0]);
    const [id, otherId = id] = urls.idsAt(url);
    return (
      byId.get(id) ??
      byId.get(otherId) ??
      (url.startsWith('/') ? undefined : destinations.get(unwrapped(url)))
    );
  }

  function follow(request: Import): Import {
    return (url, metadata) => {
      const to = destinationAt(url);
      taken.add(to);
      return to ? load(to, request) : request(url, metadata);
    };
  }

  function enter(info: FileInfo): ReturnType<Contract['enter']> {
    isLinked = true;
    return runtime.enter({ ...info, instance: route.instance } as FileInfo);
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
      const wasTaken = (specifier: string, to: Destination): boolean =>
        taken.has(to) || taken.has(byId.get(idsByPath.get(specifier)));
      const [missed] =
        (record?.defersImports ? undefined : route.imports.find((each) => !wasTaken(...each))) ?? [];
      if (missed === undefined) return;
      const problem = `Vite loads ${quote(missed)} for ${route.id} by a URL that Liveseam does not know, so the real module ran in place of a mock.`;
      throw failure('UNSUPPORTED', `${problem} Update Liveseam, or call mock() inside a test.`);
    },
  };
}
