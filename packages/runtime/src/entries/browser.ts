// The runtime in a bundle that was compiled with the Babel plugin alone.
import { findRealm, keepRealm, type Realm } from '@liveseam/protocol';
import { fn } from '@liveseam/runtime/spies';
import { api } from '../api';
import { useHost } from '../host';
import { createBundleHost, lookups } from '../hosts/bundle';
import { Lookup } from '../lookup';
import { runtime } from '../runtime';

function start(): Realm {
  useHost(createBundleHost(fn));
  const lookup: typeof runtime.lookup = (link, name) => {
    lookups.push(new Lookup(link, name));
    return lookups.at(-1)!;
  };
  return keepRealm({ api, runtime: { ...runtime, lookup } });
}

// A page can load several bundles, each with a copy of this file.
export const realm = findRealm() ?? start();
