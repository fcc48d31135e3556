// The runtime in a bundle that was compiled with the Babel plugin alone.
import { api } from '../api';
import { useHost } from '../host';
import { createBundleHost, lookups } from '../hosts/bundle';
import { fn } from '../hosts/spy-library';
import { runtime } from '../runtime';
import { keepRealm, type Realm, REALM_NAME, realms } from './realm';

function start(): Realm {
  useHost(createBundleHost(fn));
  const lookup: typeof runtime.lookup = (link, name) => {
    lookups.push(runtime.lookup(link, name));
    return lookups.at(-1)!;
  };
  return keepRealm({ api, runtime: { ...runtime, lookup } });
}

// A page can load several bundles, each with a copy of this file.
export const realm = realms[Symbol.for(REALM_NAME)] ?? start();
