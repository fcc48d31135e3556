// The runtime in Vitest's browser mode: native ES modules, and nothing else.
import { keepRealm, quote, type Realm } from '@liveseam/protocol';
import { createBareSystem, failure, type Loader, startRuntime } from '@liveseam/runtime';
import * as spies from '@liveseam/spies';
import { isMockedByVitest } from './facts';
import { beforeViteImport, importThroughVite, placeViteModule } from './loader';
import {
  createVitestRunner,
  serveStandIn,
  viteInspector,
  viteResolver,
  viteSetUp,
  withImportMetaEnv,
} from './roles';

export { connect } from './server-line';

const noRequire = (what: string, instead: string): Error =>
  failure('UNSUPPORTED', `A browser has no require(), so ${what}. Use await ${instead}().`);

const loader: Loader = {
  checksImportedNames: true,
  heedsEsModuleFlag: false,
  place: placeViteModule,
  cannotCopy: isMockedByVitest,
  // Routes are planned at each import.
  refresh() {},
  kindFor: () => 'import',
  checkFresh(kind) {
    if (kind === 'require') throw noRequire('requireWith() cannot work', 'importWith');
  },
  async importIn(context, id, real) {
    if (!real || !id.startsWith('node:')) return importThroughVite(context, id, real);
    const problem = `A browser has no ${quote(id)}, so there is no real module to start from.`;
    throw failure('UNSUPPORTED', `${problem} Mock it with a factory that takes no parameter.`);
  },
  requireIn: (_context, _id, shared) => shared(),
  requireReal(id) {
    throw noRequire(`${quote(id)} cannot be loaded at once`, 'importActual');
  },
  beforeImport: beforeViteImport,
  duringImport() {},
};

let realm: Realm | undefined;

/** `env` holds the server's variables, since a page has none. */
export function start(env: Record<string, string | undefined>): Realm {
  if (realm) return realm;
  const { api, runtime } = startRuntime({
    resolver: viteResolver,
    loader,
    inspector: viteInspector,
    setUp: viteSetUp,
    runner: createVitestRunner(() => spies),
    system: withImportMetaEnv(createBareSystem((name) => env[name])),
  });
  return (realm = keepRealm({ api, runtime, services: { serveStandIn } }));
}
