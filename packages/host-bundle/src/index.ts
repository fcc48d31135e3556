import { findRealm, keepRealm, type Realm } from '@liveseam/protocol';
import { type Runtime, startRuntime } from '@liveseam/runtime';
import { watchLookup } from './early-reads';
import { bundleHost } from './host';

function start(): Realm {
  const { api, runtime } = startRuntime(bundleHost);
  const lookup: Runtime['lookup'] = (link, name) => watchLookup(runtime.lookup(link, name));
  return keepRealm({ api, runtime: { ...runtime, lookup } });
}

// A page can load several bundles, each with a copy of this file.
export const realm = findRealm() ?? start();
