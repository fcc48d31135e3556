// Deno has `module.registerHooks`, and our hooks serve it through the adapters in this folder.
import { fillFromEsModule, wrapCompile } from '@liveseam/commonjs/internals';
import { idOfFile } from '@liveseam/node-system';
import type { Hooks, RuntimeServices } from '../../messages';
import { compileFile, compiler, formatIn } from '../compile-file';
import { refuseDenosCoverage } from '../coverage-check';
import { ModuleHooks } from '../hooks';
import { loadAsNode } from './load';
import { resolveAsNode, resolveReal } from './resolve';

type WithoutHooks = (work: () => unknown) => unknown;

/** Deno has compiled the file's TypeScript and JSX by now, and has left an ES module as one. */
function compileAsTheyRun(services: RuntimeServices, withoutHooks: WithoutHooks): void {
  wrapCompile(
    (run) =>
      function (source, file, given, ...rest) {
        const compiled =
          file === this.filename
            ? compileFile({ file, source, format: formatIn(given), claimed: true })
            : undefined;
        if ((compiled?.outline?.format ?? compiler.formatOf(file)) !== 'module')
          return run.call(this, compiled?.code ?? source, file, given, ...rest);
        // Throws if the module leads to a mock.
        if (compiled) services.planRequire(idOfFile(file));
        // With hooks, or with a source from one, Deno cannot load the imports of a required ES module. So it reads the
        // file itself, unless an import has loaded that already.
        return withoutHooks(() => fillFromEsModule(this));
      },
  );
}

function register(hooks: ModuleHooks, services: RuntimeServices): WithoutHooks {
  const start = (): { deregister(): void } =>
    process.getBuiltinModule('node:module').registerHooks({
      resolve: (specifier, context, next) => resolveAsNode(hooks, specifier, context, next),
      load: (url, context, next) => loadAsNode(hooks, services, url, context, next),
    });
  let registered: ReturnType<typeof start> | undefined = start();
  return (work) => {
    if (!registered) return work();
    registered.deregister();
    registered = undefined;
    try {
      return work();
    } finally {
      registered = start();
    }
  };
}

export function hookDeno(services: RuntimeServices): Hooks {
  refuseDenosCoverage();
  const hooks = new ModuleHooks((question, ...about) => services[question](...about));
  compileAsTheyRun(services, register(hooks, services));
  return { seesRequire: false, publish: (routes) => hooks.updateRoutes(routes), resolve: resolveReal };
}
