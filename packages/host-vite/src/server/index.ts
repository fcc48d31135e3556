import { resolve } from 'node:path';
import type { types as t } from '@babel/core';
import type { DevEnvironment, Environment, Plugin } from 'vite';
import { settingsAt } from '@liveseam/babel-plugin/files';
import {
  checkPluginOptions,
  codedError,
  namesApi,
  type PluginOptions,
  remember,
  virtualId,
} from '@liveseam/protocol';
import { fileIdOf, fileOf, instanceIn, missingId, queryOf } from '../ids';
import { MESSAGE_URL, MISSING_URL, OWN, STAND_IN_URL } from '../urls';
import { isMentionsId } from './mentions';
import { commonJsCopySource, entryUrlOf, missingSource, ownSource } from './own-modules';
import { isLeftToNode } from './modules';
import { createPipeline, PLUGIN_NAME } from './pipeline';
import { steerPlugins } from './plugin-container';
import { steerParser } from './static-parsing';
import { Transformer } from './transform';
import { isAngularsBuilder, vitestConfig } from './vitest-config';
import { isSelectingTests, noteProject, rulesForLoading, type VitestProject } from './vitest-projects';

export type { PluginOptions as Options };

type DefineCacheKey = (
  keyFor: (module: { environment: Environment; id: string; sourceCode: string }) => string | false,
) => void;

interface VitestHooks {
  configureVitest(context: {
    project: VitestProject;
    defineCacheKeyGenerator?: DefineCacheKey;
    experimental_defineCacheKeyGenerator?: DefineCacheKey;
  }): void;
}

// Outside the plugin: Vitest 4 makes another instance for the browser's server, which hears of no changed files.
const transformers = new Map<Environment, Transformer>();

export function liveseam(options: PluginOptions = {}): Plugin {
  checkPluginOptions(options);
  const transformerOf = (environment: Environment): Transformer =>
    remember(transformers, environment, () => {
      const transformer = new Transformer(
        environment as DevEnvironment,
        settingsAt(environment.config.root, options),
      );
      steerPlugins(environment as DevEnvironment, createPipeline(transformer));
      return transformer;
    });

  const plugin: Plugin & VitestHooks = {
    name: PLUGIN_NAME,
    // For `config` and `resolveId`. The place of `transform` is settled in pipeline.ts.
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
    // Vitest runs global set-up and reporters in this one, away from any test.
    applyToEnvironment: ({ name }) => name !== '__vitest__',

    config: (given) => vitestConfig(given, settingsAt(resolve(given.root ?? ''), options).options),
    configureServer: {
      // The pipeline must be in place before another plugin has a module transformed.
      order: 'pre',
      handler({ environments }) {
        if (!environments)
          throw codedError(
            'UNSUPPORTED',
            'Liveseam needs Vite 6 or later, and so Vitest 3 or later. Update both.',
          );
        for (const environment of Object.values(environments))
          if (environment.plugins.some(({ name }) => name === PLUGIN_NAME)) transformerOf(environment);
      },
    },
    configureVitest({ project, ...caching }) {
      noteProject(project);
      steerParser(project.vitest);
      (caching.defineCacheKeyGenerator ?? caching.experimental_defineCacheKeyGenerator)?.(
        ({ environment, id, sourceCode }) => {
          // Cached output may not list a `__mocks__` file that is new, and Vitest selects tests by that list.
          if (isSelectingTests() && namesApi(sourceCode)) return false;
          const key = transformers.get(environment)?.cacheKeyOf(id) ?? '';
          return key && key + rulesForLoading();
        },
      );
    },

    resolveId: {
      order: 'pre',
      async handler(specifier, importer, settings) {
        const entry = entryUrlOf(specifier);
        if (entry) return `\0${entry}`;
        if (!importer) return null;
        // Vite refuses a file with an import that does not resolve, and its scan for packages gives up.
        const mayBeVirtual =
          (settings as { scan?: boolean }).scan ||
          transformerOf(this.environment).isMockedAsVirtual(virtualId(specifier, fileIdOf(importer)));
        return mayBeVirtual
          ? ((await this.resolve(specifier, importer, settings)) ?? missingId(specifier, importer))
          : null;
      },
    },

    load: {
      order: 'pre',
      handler(id) {
        const { router, copies, mentions } = transformerOf(this.environment);
        const instance = instanceIn(id);
        if (instance && isLeftToNode(id)) return commonJsCopySource(fileIdOf(id), instance);
        if (instance) return copies.load(id, (code) => this.parse(code) as unknown as t.Program);
        if (!id.startsWith(`\0${OWN}`)) return null;
        if (isMentionsId(id)) return mentions.load(id, (file) => this.addWatchFile(file));
        const [url, query] = [fileOf(id).slice(1), queryOf(id)];
        if (url === MESSAGE_URL) return router.receive(query);
        if (url === STAND_IN_URL) return router.standInSource(query.get('name')!);
        if (url === MISSING_URL) return missingSource(id);
        return ownSource(url, this.environment as DevEnvironment, options);
      },
    },

    transform(source, id) {
      return transformerOf(this.environment).transform(source, id);
    },

    watchChange() {
      for (const transformer of transformers.values()) transformer.mentions.forget();
    },
  };
  return plugin;
}

export default liveseam;
