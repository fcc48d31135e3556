// `liveseam/vite`: the Vite plugin, whose hooks hand their work to the other files of this folder.
import { resolve } from 'node:path';
import type { types as t } from '@babel/core';
import type { DevEnvironment, Environment, Plugin } from 'vite';
import { settingsAt } from '@liveseam/babel-plugin/files';
import { checkPluginOptions, codedError, namesApi, remember, type ViteOptions } from '@liveseam/protocol';
import { fileIdOf, instanceIn, missingId, ownModuleAt, ownUrl, queryOf } from '../ids';
import { isCompiling, startsToUseApi, unforeseenImport } from './api-use';
import { commonJsCopySource, ownSource } from './own-modules';
import { isLeftToNode } from './modules';
import { PLUGIN_NAME, startPipeline } from './pipeline';
import { reuseWorkers } from './reuse-workers';
import { steerParser } from './static-parsing';
import type { Transformer } from './transform';
import { isAngularsBuilder, vitestConfig } from './vitest-config';
import { isSelectingTests, noteProject, rulesForLoading, type VitestProject } from './vitest-projects';

export type { ViteOptions as Options };

type DefineCacheKey = (
  keyFor: (module: { environment: Environment; id: string; sourceCode: string }) => string | false,
) => void;

interface VitestHooks {
  configureVitest(context: {
    project: VitestProject & Parameters<typeof reuseWorkers>[0];
    defineCacheKeyGenerator?: DefineCacheKey;
    experimental_defineCacheKeyGenerator?: DefineCacheKey;
  }): void;
}

// This is shared by all instances of the plugin. Vitest 4 makes a second instance for the browser's server, and does
// not call that one's `watchChange`.
const transformers = new Map<Environment, Transformer>();

export function liveseam(options: ViteOptions = {}): Plugin {
  checkPluginOptions(options, 'liveseam/vite');
  const transformerOf = (environment: Environment): Transformer =>
    remember(transformers, environment, () => startPipeline(environment as DevEnvironment, options));

  const plugin: Plugin & VitestHooks = {
    name: PLUGIN_NAME,
    // This orders only `config` and `resolveId`. pipeline.ts decides when `transform` runs.
    enforce: 'post',
    apply(config, { command }) {
      const isVitest = command === 'serve' && process.env.VITEST !== undefined;
      if (options.enabled && !isVitest) {
        const problem =
          'liveseam({ enabled: true }) cannot compile for a dev server or a build, only for Vitest.';
        throw codedError('UNSUPPORTED', `${problem} Remove the option from the Vite config.`);
      }
      // Under Angular's builder nothing is compiled, so each call that needs a module says why it cannot apply.
      return isVitest && options.enabled !== false && !isAngularsBuilder(config);
    },
    // Vitest runs global set-up and reporters in this environment, and no tests.
    applyToEnvironment: ({ name }) => name !== '__vitest__',

    config: (given) => vitestConfig(given, settingsAt(resolve(given.root ?? ''), options).options),
    configureServer: {
      // The pipeline must be in place before another plugin has a module transformed.
      order: 'pre',
      handler({ environments }) {
        const problem = 'Liveseam needs Vite 6 or later, and so Vitest 3 or later.';
        if (!environments) throw codedError('UNSUPPORTED', `${problem} Update both.`);
        for (const environment of Object.values(environments))
          if (environment.plugins.some(({ name }) => name === PLUGIN_NAME)) transformerOf(environment);
      },
    },
    configureVitest({ project, ...caching }) {
      noteProject(project);
      if (options.reuseWorkers) reuseWorkers(project);
      steerParser(project.vitest);
      (caching.defineCacheKeyGenerator ?? caching.experimental_defineCacheKeyGenerator)?.(
        ({ environment, id, sourceCode }) => {
          // `--changed` selects tests by the imports in our output, and cached output would lack a new `__mocks__`
          // file.
          if (isSelectingTests() && namesApi(sourceCode)) return false;
          const key = transformers.get(environment)?.cacheKeyOf(id) ?? '';
          return key && key + rulesForLoading();
        },
      );
    },

    resolveId: {
      order: 'pre',
      async handler(specifier, importer, settings) {
        const { root } = this.environment.config;
        if (specifier === 'liveseam' && !isCompiling(root, options)) throw unforeseenImport(root, importer);
        if (specifier === 'liveseam') return `\0${ownUrl('api')}`;
        if (specifier === 'liveseam/runtime') return `\0${ownUrl('runtime')}`;
        if (!importer) return null;
        // An import of a virtual mock does not resolve. Vite would refuse the whole file, and its scan for packages
        // would give up. So such an import is resolved to a generated module that throws only if it runs.
        const mayBeVirtual =
          (settings as { scan?: boolean }).scan ||
          transformerOf(this.environment).modules.isMockedAsVirtual(specifier, importer);
        return mayBeVirtual
          ? ((await this.resolve(specifier, importer, settings)) ?? missingId(specifier, importer))
          : null;
      },
    },

    load: {
      order: 'pre',
      handler(id) {
        const { router, modules } = transformerOf(this.environment);
        const instance = instanceIn(id);
        if (instance && isLeftToNode(id)) return commonJsCopySource(fileIdOf(id), instance);
        if (instance) return router.loadCopy(id, (code) => this.parse(code) as unknown as t.Program);
        const name = ownModuleAt(id);
        if (name === 'named-paths') return modules.loadNamedPaths(id, (file) => this.addWatchFile(file));
        if (name === 'message') return router.receive(queryOf(id));
        if (name === 'stand-in') return router.standInSource(queryOf(id).get('name')!);
        return ownSource(id, this.environment as DevEnvironment, options);
      },
    },

    transform(source, id) {
      return transformerOf(this.environment).transform(source, id);
    },

    watchChange(file) {
      const isAllOutdated = startsToUseApi(this.environment.config.root, file);
      for (const [environment, transformer] of transformers) {
        transformer.modules.forgetNamedPaths();
        if (isAllOutdated) (environment as DevEnvironment).moduleGraph.invalidateAll();
      }
    },
  };
  return plugin;
}

export default liveseam;
