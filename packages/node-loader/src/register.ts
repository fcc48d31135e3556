// `node --import liveseam/register`. Runs on the main thread, and again in each worker thread.
import { findRealm, type Realm } from '@liveseam/protocol';
import type { Loader, LoaderServices } from '../../runtime/src/hosts/routes';
import { installCommonJsHooks } from './commonjs-hooks';
import { requireOwn } from './compile-file';
import { warnOfUnmappedCoverage } from './coverage-check';
import { type HookState, load, resolve, runSync } from './hooks';
import { hookOtherThread } from './other-thread';
import { Router } from './router';

const nodeModule = process.getBuiltinModule('node:module');

function hookThisThread(services: LoaderServices): Loader {
  const state: HookState = {
    router: new Router(),
    openTestFile: services.openTestFile,
  };
  nodeModule.registerHooks({
    resolve: (specifier, context, next) => runSync(resolve(state, specifier, context, next)),
    load: (url, context, next) => runSync(load(state, url, context, next)),
  });
  return {
    seesRequire: true,
    publish: (routes) => state.router.update(routes),
    resolve(specifier, parentUrl, metaResolve) {
      state.resolvingFor = parentUrl;
      return metaResolve ? metaResolve(specifier) : import.meta.resolve(specifier);
    },
  };
}

const realm =
  findRealm<LoaderServices>() ?? (requireOwn('./liveseam-core.js') as { realm: Realm<LoaderServices> }).realm;
const services = realm.services!;

// --require also runs on the thread that Node starts for hooks, the only one without a parent port.
const { isMainThread, parentPort } = process.getBuiltinModule('node:worker_threads');

if (!services.isConnected() && (isMainThread || parentPort)) {
  process.setSourceMapsEnabled(true);
  if (isMainThread) warnOfUnmappedCoverage();
  const loader =
    typeof nodeModule.registerHooks === 'function' ? hookThisThread(services) : hookOtherThread(services);
  installCommonJsHooks(services, loader.seesRequire);
  services.connect(loader);
}
