// The runtime in a bundle that was compiled with the Babel plugin alone.
import { api } from '../api';
import { useHost } from '../host';
import { createBundleHost } from '../hosts/bundle';
import { fn } from '../hosts/spy-library';
import { runtime } from '../runtime';
import { keepRealm, type Realm, REALM_NAME, realms } from './realm';

function start(): Realm {
  useHost(createBundleHost(fn));
  return keepRealm({ api, runtime });
}

// A page can load several bundles, each with a copy of this file.
export const realm = realms[Symbol.for(REALM_NAME)] ?? start();
