// `node --import liveseam/register`, and Deno's preload. Runs on the main thread, and again in each of the user's
// worker threads.
import type * as NodeRuntime from '@liveseam/host-node/runtime';
import { findRealm } from '@liveseam/protocol';
import type { Hooks, RuntimeServices } from '../messages';
import { installCommonJsHooks } from './commonjs-hooks';
import { prepareNodeTestCoverage } from './coverage-check';
import { hookDeno } from './deno';
import { HOOK_STYLE } from './hook-style';
import { ModuleHooks } from './hooks';
import { hookOtherThread } from './other-thread';
import { runSync } from './steps';

function hookThisThread(services: RuntimeServices): Hooks {
  const hooks = new ModuleHooks((question, ...about) => services[question](...about));
  process.getBuiltinModule('node:module').registerHooks({
    resolve: (specifier, context, next) => runSync(hooks.resolve(specifier, context, next)),
    load: (url, context, next) => runSync(hooks.load(url, context, next)),
  });
  return {
    seesRequire: true,
    publish: (routes) => hooks.updateRoutes(routes),
    resolve(specifier, parentUrl, metaResolve) {
      if (metaResolve) return metaResolve(specifier);
      hooks.actFor(parentUrl);
      return import.meta.resolve(specifier);
    },
  };
}

const realm =
  findRealm<RuntimeServices>() ?? (require('@liveseam/host-node/runtime') as typeof NodeRuntime).realm;
const services = realm.services!;

// With --require, this file also runs on Node's hooks thread, where it must do nothing. That is the only worker which
// has no parent port.
const { isMainThread, parentPort } = process.getBuiltinModule('node:worker_threads');

function hookNode(): Hooks {
  process.setSourceMapsEnabled(true);
  if (isMainThread) prepareNodeTestCoverage();
  const hooks = HOOK_STYLE === 'this-thread' ? hookThisThread(services) : hookOtherThread(services);
  installCommonJsHooks(services, hooks.seesRequire);
  return hooks;
}

if (!services.isConnected() && (isMainThread || parentPort)) {
  services.connect(process.versions.deno ? hookDeno(services) : hookNode());
}
