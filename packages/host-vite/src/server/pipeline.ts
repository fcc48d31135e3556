// Which plugins see which id, and in what order. A file goes through them once, under its own id:
//
//   the user's plugins → ours → (kept for copies) → Vitest's hoisting and coverage → Vite's import analysis
//
// A copy starts from what was kept, so only the steps after that see its id.
import type { Plugin } from 'vite';
import { SELF_SPECIFIER } from '@liveseam/protocol';
import { copyIdOf, instanceIn, readMissingId, withoutInstance } from '../ids';
import { MENTIONS_SPECIFIER, MESSAGE_URL, MISSING_URL, OWN } from '../urls';
import { mentionsIdOf } from './mentions';
import { analysesImports, isVitests, rewritesImports, type Steering } from './plugin-container';
import { isBeingParsed } from './static-parsing';
import type { Transformer } from './transform';

export const PLUGIN_NAME = 'liveseam';

const isOurs = ({ name }: Plugin): boolean => name === PLUGIN_NAME;
const isMadeByUs = (id: string): boolean => id.startsWith(`\0${OWN}`) || instanceIn(id) !== undefined;

const asksToBeLate = ({ enforce, transform }: Plugin): boolean =>
  enforce === 'post' || (typeof transform === 'object' && transform.order === 'post');

interface Stages {
  /** All that makes the file's JavaScript, with the user's late plugins wherever Vite had sorted them. */
  producing: Plugin[];
  /** Vitest's and Vite's last steps, which each instance needs for itself. */
  linking: Plugin[];
}

function stagesOf(all: Plugin[]): Stages {
  const others = all.filter((plugin) => !isOurs(plugin));
  const start = others.findIndex(rewritesImports);
  const linking = others.slice(start).filter((plugin) => isVitests(plugin) || !asksToBeLate(plugin));
  return { producing: others.filter((plugin) => !linking.includes(plugin)), linking };
}

export function createPipeline(transformer: Transformer): Steering {
  const keepForCopies: Plugin = {
    name: `${PLUGIN_NAME}:keep`,
    transform(code, id) {
      transformer.copies.keep(id, code, () => this.getCombinedSourcemap());
    },
  };

  return {
    async resolveId(ask, specifier, importer, settings) {
      if (specifier === SELF_SPECIFIER && importer) return { id: importer };
      if (specifier === MENTIONS_SPECIFIER && importer) return { id: mentionsIdOf(importer) };
      const own = specifier.replace(/^\0/, '');
      // Output from Vitest's cache may name as missing a file that has been written since.
      if (own.startsWith(MISSING_URL))
        return (await ask(...readMissingId(own), settings)) ?? { id: `\0${own}` };
      if (own.startsWith(OWN)) return { id: `\0${own}` };
      // A route holds an id that the plugins have resolved already, for the file that wrote the path.
      if (transformer.router.hasRoute(specifier)) return { id: specifier };
      const from = importer && withoutInstance(importer);
      const found = await ask(withoutInstance(specifier), from, settings);
      const instance = instanceIn(specifier);
      if (found && instance) return { ...found, id: copyIdOf(found.id, instance) };
      // An order names a module by its id, and a plugin need not resolve the id that it gave to a virtual module.
      return found ?? (importer?.startsWith(`\0${MESSAGE_URL}`) ? { id: specifier } : null);
    },

    loaders: (id, all) => (isMadeByUs(id) ? all.filter(isOurs) : all),

    transformers(id, all) {
      if (isMadeByUs(id)) return stagesOf(all).linking;
      // The analysis would write into the module graph, which must describe the file as it runs.
      if (isBeingParsed(id)) return all.filter((plugin) => !isOurs(plugin) && !analysesImports(plugin));
      if (!transformer.belongsToProject(id)) return all;
      const { producing, linking } = stagesOf(all);
      // A project that extends another config can list us twice.
      return [...producing, all.find(isOurs)!, keepForCopies, ...linking];
    },
  };
}
