// Which plugins see which id, and in what order. A file goes through them once, under its own id:
//
//   the user's plugins → ours → (kept for copies) → Vitest's hoisting and coverage → Vite's import analysis
//
// A copy starts from what was kept, so only the steps after that see its id.
import type { DevEnvironment, Plugin } from 'vite';
import { type Options, SELF_SPECIFIER } from '@liveseam/protocol';
import {
  copyIdOf,
  instanceIn,
  NAMED_PATHS_SPECIFIER,
  namedPathsIdOf,
  OWN,
  ownModuleAt,
  ownUrl,
  readMissingId,
  withoutInstance,
} from '../ids';
import { analysesImports, isVitests, rewritesImports, steerPlugins } from './plugin-container';
import { isBeingParsed } from './static-parsing';
import { Transformer } from './transform';

export const PLUGIN_NAME = 'liveseam';

const isOurs = ({ name }: Plugin): boolean => name === PLUGIN_NAME;
const isMadeByUs = (id: string): boolean => ownModuleAt(id) !== undefined || instanceIn(id) !== undefined;

const asksToBeLate = ({ enforce, transform }: Plugin): boolean =>
  enforce === 'post' || (typeof transform === 'object' && transform.order === 'post');

/**
 * The last plugins of Vitest and Vite, which rewrite imports, and which each copy of a module needs for itself. The
 * user's late plugins are not among them, wherever Vite has sorted those, since they help to make the file's code.
 */
const linkingPlugins = (all: Plugin[]): Plugin[] =>
  all
    .slice(all.findIndex(rewritesImports))
    .filter((plugin) => !isOurs(plugin) && (isVitests(plugin) || !asksToBeLate(plugin)));

export function startPipeline(environment: DevEnvironment, options: Options): Transformer {
  const transformer = new Transformer(environment, options);
  const keepForCopies: Plugin = {
    name: `${PLUGIN_NAME}:keep`,
    transform(code, id) {
      transformer.router.keep(id, code, () => this.getCombinedSourcemap());
    },
  };

  steerPlugins(environment, {
    async resolveId(ask, specifier, importer, settings) {
      if (specifier === SELF_SPECIFIER && importer) return { id: importer };
      if (specifier === NAMED_PATHS_SPECIFIER && importer) return { id: namedPathsIdOf(importer) };
      const own = specifier.replace(/^\0/, '');
      // Output from Vitest's cache may call a file missing that has been written since, so the plugins are asked again.
      if (own.startsWith(ownUrl('missing')))
        return (await ask(...readMissingId(own), settings)) ?? { id: `\0${own}` };
      if (own.startsWith(OWN)) return { id: `\0${own}` };
      // A routed id has been through the plugins already, with the file that wrote the path as its importer.
      if (transformer.router.hasRoute(specifier)) return { id: specifier };
      const from = importer && withoutInstance(importer);
      const found = await ask(withoutInstance(specifier), from, settings);
      const instance = instanceIn(specifier);
      if (found && instance) return { ...found, id: copyIdOf(found.id, instance) };
      // The runtime's messages name a module by its id. A plugin need not resolve the id that it gave a virtual module,
      // so such an id is taken as it is.
      return found ?? (importer && ownModuleAt(importer) === 'message' ? { id: specifier } : null);
    },

    loaders: (id, all) => (isMadeByUs(id) ? all.filter(isOurs) : all),

    transformers(id, all) {
      if (isMadeByUs(id)) return linkingPlugins(all);
      // See static-parsing.ts. Vite's import analysis is left out too, since it would write this version of the file's
      // imports into the module graph.
      if (isBeingParsed(id)) return all.filter((plugin) => !isOurs(plugin) && !analysesImports(plugin));
      if (!transformer.belongsToProject(id)) return all;
      const linking = linkingPlugins(all);
      const producing = all.filter((plugin) => !isOurs(plugin) && !linking.includes(plugin));
      // A project that extends another config can list our plugin twice, and only the first instance runs.
      return [...producing, all.find(isOurs)!, keepForCopies, ...linking];
    },
  });
  return transformer;
}
