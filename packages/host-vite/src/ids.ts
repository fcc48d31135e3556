// Converts between Vite's ids and the runtime's, and makes the ids of copies and of generated modules.
import { builtinId, idOfFile } from '@liveseam/node-system';
import { isVirtualId } from '@liveseam/protocol';
import { pack, unpack } from './packed';

/** Starts the URL of each module that the plugin generates. */
export const OWN = '/@liveseam/';

/**
 * The modules that the plugin generates.
 * - `api` and `runtime` stand for `liveseam` and `liveseam/runtime`, and `realm` starts the runtime behind both.
 * - `connection` hands the runtime Vitest's API, and a function to import with.
 * - `message` carries a message to the server in its query. The answer is the module's one export, `exports`.
 * - `missing` stands for a path that leads nowhere, and throws when it runs.
 * - `test-runner` gives Vitest the class that runs tests under `reuseWorkers`.
 * - `named-paths` says where the paths lead that one file names in calls such as `mock()`.
 */
type OwnModule =
  | 'api'
  | 'runtime'
  | 'realm'
  | 'connection'
  | 'message'
  | 'missing'
  | 'stand-in'
  | 'test-runner'
  | 'named-paths';

export const ownUrl = (name: OwnModule): string => `${OWN}${name}.js`;

export const ownModuleAt = (id: string): OwnModule | undefined =>
  id.startsWith(`\0${OWN}`) ? (id.slice(OWN.length + 1).split(/[./]/)[0] as OwnModule) : undefined;

/** A file imports its own `named-paths` module by this specifier. */
export const NAMED_PATHS_SPECIFIER = 'liveseam/named-paths';

/** The query parameter that marks a copy, as in `/src/a.js?liveseam=<instance>`. */
const COPY = 'liveseam';
/** A plugin's `virtual:routes` would look like the id of a virtual mock, so such an id gets this prefix. */
const ESCAPE = '/@id/';
const SOURCE = /\.([cm]?[jt]sx?|vue|svelte)$/;
const NEVER_CODE = /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss|json|html)$/;
const NOT_THE_MODULE = /[?&](raw|url|inline|worker|sharedworker|type=style)\b/;
/** The query parameters that we, Vite and Vitest add to an id without making it another module. */
const INCIDENTAL = new RegExp(`^((${COPY}|browserv|import|_vitest_original)(=|$)|t=\\d{13}$)`);
/** The version that Vite adds to the id of a package's file. A `v` or a `t` of any other form is the user's. */
const VERSION = /^v=[\da-f]{8}$/;

/** Matches the id of a copy. It goes in `server.deps.inline`, since Node would load a copy without its routes. */
export const ROUTED = new RegExp(`[?&]${COPY}=`);

export const fileOf = (id: string): string => id.replace(/\?.*/s, '');
/** Our id for the file behind one of Vite's ids. */
export const fileIdOf = (id: string): string => idOfFile(fileOf(id));
export const queryOf = (id: string): URLSearchParams => new URLSearchParams(id.slice(fileOf(id).length));
const queryPartsOf = (id: string): string[] => id.slice(fileOf(id).length + 1).split('&');
export const instanceIn = (id: string): string | undefined => queryOf(id).get(COPY) ?? undefined;

export const withQueryPart = (id: string, part: string): string =>
  `${id}${id.includes('?') ? '&' : '?'}${part}`;

export const copyIdOf = (id: string, instance: string): string =>
  withQueryPart(id, `${COPY}=${encodeURIComponent(instance)}`);

/** The rest of the query stays as it is spelt, since plugins match it as text. */
export const withoutInstance = (id: string): string =>
  id.replace(new RegExp(`([?&])${COPY}=[^&]*(&?)`), (_, before: string, after: string) => after && before);

const builtinOf = (id: string): string | undefined => builtinId(id.replace(/^__vite-browser-external:/, ''));

export const isSource = (id: string): boolean =>
  !id.startsWith('\0') && SOURCE.test(fileOf(id)) && !NOT_THE_MODULE.test(id);

/** Wider than `isSource`: true also for a virtual module, or a file that a plugin may turn into JavaScript. */
export const mayBeCode = (id: string): boolean =>
  !builtinOf(id) && !ownModuleAt(id) && !NEVER_CODE.test(fileOf(id)) && !NOT_THE_MODULE.test(id);

/** Turns one of Vite's ids into the runtime's id for that module. */
export function moduleId(id: string): string {
  const query = queryPartsOf(id).filter(
    (part) => part !== '' && !INCIDENTAL.test(part) && !VERSION.test(part),
  );
  const file = isVirtualId(id) ? ESCAPE + fileOf(id) : fileIdOf(id);
  return builtinOf(id) ?? (query.length > 0 ? `${file}?${query.join('&')}` : file);
}

/** The way back from `moduleId`. */
export const viteIdOf = (id: string): string => (id.startsWith(ESCAPE) ? id.slice(ESCAPE.length) : id);

/** The value of a copy's query parameter. It names the realm and the context that the copy belongs to. */
export const instanceName = (realm: string, context: number): string => `${realm}-${context}`;

export function readInstanceName(instance: string): { realm: string; context: number } {
  const [realm, context] = instance.split('-');
  return { realm: realm!, context: Number(context) };
}

export const missingId = (specifier: string, importer: string): string =>
  `\0${ownUrl('missing')}?of=${pack([specifier, importer])}`;

export const readMissingId = (id: string): [specifier: string, importer: string] =>
  unpack(queryOf(id).get('of')!);

/** The data in the file name of a generated module, as in `named-paths/<data>.js`. */
const packedInName = <Data>(id: string): Data => unpack(id.split(/[./]/).at(-2)!);

export const testRunnerId = (own: string | undefined): string => `${OWN}test-runner/${pack(own ?? null)}.js`;

export const readTestRunnerId = (id: string): string | null => packedInName(id);

/** The importer is in the path and not in a query, or Vitest's watcher would take all of these modules for one file. */
export const namedPathsIdOf = (importer: string): string =>
  `\0${OWN}named-paths/${pack(moduleId(importer))}.js`;

export const readNamedPathsId = (id: string): string => packedInName(id);
