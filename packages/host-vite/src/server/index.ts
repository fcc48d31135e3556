import type { types as t } from '@babel/core';
import type { DevEnvironment, Environment, Plugin } from 'vite';
import { createFileFilter } from '@liveseam/babel-plugin/files';
import { idOfFile } from '@liveseam/node-system';
import { checkOptions, type Options, remember, SELF_SPECIFIER, virtualId } from '@liveseam/protocol';
import { MESSAGE_URL, MISSING_URL, OWN, STAND_IN_URL } from '../urls';
import { fileIdOf, fileOf, instanceIn, queryOf } from './ids';
import { entryUrlOf, missingSource, ownSource } from './own-modules';
import { Transformer } from './transform';
import { vitestConfig } from './vitest-config';

export type { Options };

type DefineCacheKey = (keyFor: () => false) => void;

interface VitestHooks {
  configureVitest(context: {
    project: { config: { setupFiles: string[] } };
    defineCacheKeyGenerator?: DefineCacheKey;
    experimental_defineCacheKeyGenerator?: DefineCacheKey;
  }): void;
}

// Outside the plugin: Vitest 4 makes another instance for the browser's server, which hears of neither the
// project nor changed files.
const setUpFiles = new Set<string>();
const transformers = new Map<Environment, Transformer>();

const missing = (specifier: string): string => `\0${MISSING_URL}?path=${encodeURIComponent(specifier)}`;

export function liveseam(options: Options = {}): Plugin {
  checkOptions(options);
  const transformerOf = (environment: Environment): Transformer =>
    remember(transformers, environment, () => {
      const skipReason = createFileFilter(options, environment.config.root);
      return new Transformer(environment as DevEnvironment, {
        options,
        skipReason,
        isSetUp: (id) => setUpFiles.has(id),
      });
    });

  const plugin: Plugin & VitestHooks = {
    name: 'liveseam',
    // After TypeScript, JSX and components have become JavaScript. Vitest's own plugins come later still.
    enforce: 'post',
    apply: (_, { command }) => command === 'serve' && process.env.VITEST !== undefined,
    // Vitest runs global set-up and reporters in this one, away from any test.
    applyToEnvironment: ({ name }) => name !== '__vitest__',

    config: (given) => vitestConfig(given, options),
    configureVitest({ project, ...caching }) {
      // Vitest's cache on disk would hide modules from us, and keep facts about files that have changed.
      (caching.defineCacheKeyGenerator ?? caching.experimental_defineCacheKeyGenerator)?.(() => false);
      for (const file of project.config.setupFiles) setUpFiles.add(idOfFile(file));
    },

    resolveId: {
      order: 'pre',
      async handler(specifier, importer, settings) {
        if (specifier === SELF_SPECIFIER) return importer;
        const own = entryUrlOf(specifier) ?? specifier.replace(/^\0/, '');
        if (own.startsWith(OWN)) return `\0${own}`;
        if (!importer) return null;
        // Vite refuses a file with an import that does not resolve, and its scan for packages gives up.
        const mayBeVirtual =
          (settings as { scan?: boolean }).scan ||
          transformerOf(this.environment).isMockedAsVirtual(virtualId(specifier, fileIdOf(importer)));
        return mayBeVirtual
          ? ((await this.resolve(specifier, importer, settings)) ?? missing(specifier))
          : null;
      },
    },

    load: {
      order: 'pre',
      handler(id) {
        const { router } = transformerOf(this.environment);
        const instance = fileOf(id).endsWith('.cjs') ? instanceIn(id) : undefined;
        if (instance) return router.commonJsSource(fileIdOf(id), instance);
        if (!id.startsWith(`\0${OWN}`)) return null;
        const [url, query] = [fileOf(id).slice(1), queryOf(id)];
        if (url === MESSAGE_URL) return router.receive(query);
        if (url === STAND_IN_URL) return router.standInSource(query.get('key')!);
        if (url === MISSING_URL) return missingSource(query.get('path')!);
        return ownSource(url, this.environment as DevEnvironment, options);
      },
    },

    transform(source, id) {
      if (instanceIn(id)) {
        // Earlier plugins took the id for the file's name, which stack traces would show.
        const { sources } = this.getCombinedSourcemap();
        sources.forEach((each, index) => (sources[index] = each && fileOf(each)));
      }
      const parse = (code: string): t.Program => this.parse(code) as unknown as t.Program;
      return transformerOf(this.environment).transform(source, id, parse);
    },

    watchChange() {
      for (const transformer of transformers.values()) transformer.forgetFacts();
    },
  };
  return plugin;
}

export default liveseam;
