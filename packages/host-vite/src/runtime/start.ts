// Starts the runtime under Vitest. This holds what is the same in Node and in a browser.
import { keepRealm, type Realm } from '@liveseam/protocol';
import { copies, type Host, type SetUp, startRuntime } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { afterTestFile } from './connection';
import { viteInspector, viteResolver } from './graph';
import { following } from './lifetimes';
import { serveStandIn } from './stand-ins';
import { createMockTools } from './vitest-tools';
import { isImportMetaEnv } from './vitest-worker';

/** What differs between Node and a browser. */
interface Platform extends Pick<Host, 'loader' | 'system'>, Partial<Pick<Host, 'resolver' | 'inspector'>> {
  /** A browser needs none, since there the plugin sees every module. */
  overlookedFile?: SetUp['overlookedFile'];
  /** Called when a test first makes a mock function. */
  loadSpies(): typeof Spies;
  /** Further functions for the modules that the server generates to call. */
  services?: object;
}

const remedy = (): string =>
  `Check the "include" and "exclude" options, for a liveseam-ignore comment, and that Vitest's "server.deps.external" does not name the file. Of the files that require() loads, only .cjs files are compiled.`;

export function startRealm(platform: Platform): Realm {
  const { resolver = viteResolver, inspector = viteInspector, loader, system, overlookedFile } = platform;
  const { api, runtime } = startRuntime({
    copies,
    resolver,
    loader,
    inspector,
    setUp: { remedy, overlookedFile },
    runner: { mockTools: createMockTools(platform.loadSpies), ...following, onFileEnd: afterTestFile },
    system: { ...system, isEnvironment: (object) => system.isEnvironment(object) || isImportMetaEnv(object) },
  });
  return keepRealm({ api, runtime, services: { serveStandIn, ...platform.services } });
}
