import { findRealm, keepRealm, type Realm } from '@liveseam/protocol';
import { type Runtime, startRuntime } from '@liveseam/runtime';
import { watchLookup } from './early-reads';
import { noteLoadedByCall, noteStarted } from './entries';
import { bundleHost } from './host';

function start(): Realm {
  const { api, runtime } = startRuntime(bundleHost);
  const lookup: Runtime['lookup'] = (link, name) => watchLookup(runtime.lookup(link, name));
  const enter: Runtime['enter'] = (info) => noteStarted(runtime.enter(info));
  const required: Runtime['required'] = (file, specifier, exports) => {
    noteLoadedByCall(exports);
    return runtime.required(file, specifier, exports);
  };
  return keepRealm({ api, runtime: { ...runtime, lookup, enter, required } });
}

// A page can load several bundles, each with a copy of this file.
export const realm = findRealm() ?? start();
