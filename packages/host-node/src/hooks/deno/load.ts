// Where Deno loads otherwise than Node: it tells a load hook no format.
import type { LoadFnOutput, LoadHookContext } from 'node:module';
import { commonJsNames, idOfUrl } from '@liveseam/node-system';
import { commonJsSource, type ModuleServices } from '@liveseam/protocol';
import { STAND_IN } from '@liveseam/routing/hooks';
import { compiler } from '../compile-file';
import { isRequire, type ModuleHooks } from '../hooks';
import { type Next, runSync } from '../steps';
import { COMMONJS_COPY } from './resolve';

const SOURCE_FILE = /^file:[^?#]*\.([cm]?[jt]s|[jt]sx)([?#]|$)/;

/** Once there is any load hook, Deno runs a required file as JavaScript unless the hook says otherwise. */
function loadRequired(url: string, context: LoadHookContext, next: Next<LoadHookContext>): LoadFnOutput {
  if (url.endsWith('.node'))
    return { format: 'commonjs', source: 'process.dlopen(module, __filename);', shortCircuit: true };
  const loaded = next(url, context) as LoadFnOutput;
  return url.endsWith('.json') ? { ...loaded, format: loaded.format ?? 'json' } : loaded;
}

/** Deno parses whatever is imported as JSON. Compiled code asks the runtime anyway, and other code gets a snapshot. */
function jsonStandIn(url: string, services: ModuleServices): LoadFnOutput {
  let source = 'null';
  services.serveStandIn(url, ['default'], ([value]) => (source = JSON.stringify(value) ?? source));
  return { format: 'json', source, shortCircuit: true };
}

export function loadAsNode(
  hooks: ModuleHooks,
  services: ModuleServices,
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext>,
): LoadFnOutput {
  if (isRequire(context)) return loadRequired(url, context, next);
  if (url.startsWith(STAND_IN) && context.importAttributes?.type === 'json')
    return jsonStandIn(url, services);
  if (url.startsWith(COMMONJS_COPY)) {
    const copy = decodeURIComponent(url.slice(COMMONJS_COPY.length));
    return {
      format: 'module',
      source: commonJsSource(copy, commonJsNames(idOfUrl(copy), compiler)),
      shortCircuit: true,
    };
  }
  const isScript = SOURCE_FILE.test(url) && context.importAttributes?.type === undefined;
  if (!isScript && !url.startsWith('liveseam:')) return next(url, context) as LoadFnOutput;
  return runSync(
    hooks.load(url, context, (...args) => ({ ...(next(...args) as LoadFnOutput), format: 'module' })),
  );
}
