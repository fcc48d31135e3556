// The runtime in Vitest's browser mode.
import { fn } from '@liveseam/runtime/spies';
import { createViteBrowserHost } from '../hosts/vite-browser';
import { startViteRealm } from './vite-realm';

export { connect } from '../hosts/vite-server';

/** Filled with the server's variables, since a page has none. */
export const env: Record<string, string | undefined> = {};

export const realm = startViteRealm(createViteBrowserHost(fn, env));
