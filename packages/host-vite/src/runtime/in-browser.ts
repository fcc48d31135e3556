// The runtime in Vitest's browser mode, which has native ES modules and no `require`.
import { quote, type Realm } from '@liveseam/protocol';
import { createBareSystem, failure, type Loader } from '@liveseam/runtime';
import * as spies from '@liveseam/spies';
import { viteLoader } from './loader';
import { startRealm } from './start';

export { connect } from './connection';

const noRequire = (what: string, instead: string): Error =>
  failure('UNSUPPORTED', `A browser has no require(), so ${what}. Use await ${instead}().`);

const loader: Loader = {
  ...viteLoader,
  checkFresh(kind) {
    if (kind === 'require') throw noRequire('requireWith() cannot work', 'importWith');
  },
  async importIn(context, id, real) {
    if (!real || !id.startsWith('node:')) return viteLoader.importIn(context, id, real);
    const problem = `A browser has no ${quote(id)}, so there is no real module to start from.`;
    throw failure('UNSUPPORTED', `${problem} Mock it with a factory that takes no parameter.`);
  },
  requireReal(id) {
    throw noRequire(`${quote(id)} cannot be loaded at once`, 'importActual');
  },
};

let realm: Realm | undefined;

/** `env` holds the server's variables, since a page has none. */
export const start = (env: Record<string, string | undefined>): Realm =>
  (realm ??= startRealm({ loader, system: createBareSystem((name) => env[name]), loadSpies: () => spies }));
