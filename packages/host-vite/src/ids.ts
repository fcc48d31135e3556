// Vite's ids, and the ones that we add.
import { builtinId, idOfFile } from '@liveseam/node-system';
import { isVirtualId } from '@liveseam/protocol';
import { pack, unpack } from './packed';

/** Starts the URL of each module that the plugin generates. */
export const OWN = '/@liveseam/';
export const API_URL = `${OWN}api.js`;
export const RUNTIME_URL = `${OWN}runtime.js`;
export const STAND_IN_URL = `${OWN}stand-in.js`;
export const CONNECTION_URL = `${OWN}connection.js`;
export const REALM_URL = `${OWN}realm.js`;

/** Stands for a path that leads nowhere. Its query `of` holds the path and the importer, packed. */
export const MISSING_URL = `${OWN}missing.js`;

/** A message is sent by importing this URL. The answer is the module's one export, `exports`. */
export const MESSAGE_URL = `${OWN}message.js`;

/** By this a file imports the facts about the paths that it mentions. */
export const MENTIONS_SPECIFIER = 'liveseam/mentions';
/** Followed by that file's id, packed. Not in a query, or Vitest's watcher would take all of these for one file. */
export const MENTIONS_URL = `${OWN}mentions/`;

/** The query that makes an instance of a module. */
const COPY = 'liveseam';
/** Put before a plugin's id that the runtime would take for a virtual mock's, which has no real module. */
const ESCAPE = '/@id/';
const SOURCE = /\.([cm]?[jt]sx?|vue|svelte)$/;
const NEVER_CODE = /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss|json|html)$/;
const NOT_THE_MODULE = /[?&](raw|url|inline|worker|sharedworker|type=style)\b/;
/** What we, Vite and Vitest add to an id without making it another module. */
const INCIDENTAL = new RegExp(`^((${COPY}|browserv|import|_vitest_original)(=|$)|t=\\d{13}$)`);
/** The version that Vite gives a package's file. Any other `v` or `t` is the user's. */
const VERSION = /^v=[\da-f]{8}$/;

/** For Vitest's `server.deps.inline`: Node would load these without their routes. */
export const ROUTED = new RegExp(`[?&]${COPY}=`);

export const fileOf = (id: string): string => id.replace(/\?.*/s, '');
/** Our id for the file behind one of Vite's ids. */
export const fileIdOf = (id: string): string => idOfFile(fileOf(id));
export const queryOf = (id: string): URLSearchParams => new URLSearchParams(id.slice(fileOf(id).length));
const queryPartsOf = (id: string): string[] => id.slice(fileOf(id).length + 1).split('&');
export const instanceIn = (id: string): string | undefined => queryOf(id).get(COPY) ?? undefined;

export const copyIdOf = (id: string, instance: string): string =>
  `${id}${id.includes('?') ? '&' : '?'}${COPY}=${encodeURIComponent(instance)}`;

/** The rest of the query stays as it is spelt, since plugins match it as text. */
export function withoutInstance(id: string): string {
  if (!ROUTED.test(id)) return id;
  const query = queryPartsOf(id).filter((part) => !part.startsWith(`${COPY}=`));
  return query.length > 0 ? `${fileOf(id)}?${query.join('&')}` : fileOf(id);
}

const builtinOf = (id: string): string | undefined => builtinId(id.replace(/^__vite-browser-external:/, ''));

export const isSource = (id: string): boolean =>
  !id.startsWith('\0') && SOURCE.test(fileOf(id)) && !NOT_THE_MODULE.test(id);

/** Also a virtual module, or a kind of file that a plugin turns into JavaScript. */
export const mayBeCode = (id: string): boolean =>
  !builtinOf(id) && !id.startsWith(`\0${OWN}`) && !NEVER_CODE.test(fileOf(id)) && !NOT_THE_MODULE.test(id);

/** The runtime's one name for a module. */
export function moduleId(id: string): string {
  const query = queryPartsOf(id).filter(
    (part) => part !== '' && !INCIDENTAL.test(part) && !VERSION.test(part),
  );
  const file = isVirtualId(id) ? ESCAPE + fileOf(id) : fileIdOf(id);
  return builtinOf(id) ?? (query.length > 0 ? `${file}?${query.join('&')}` : file);
}

/** The way back from `moduleId`. */
export const viteIdOf = (id: string): string => (id.startsWith(ESCAPE) ? id.slice(ESCAPE.length) : id);

/** The text in a copy's query, which tells the realm and the context that the copy belongs to. */
export const instanceName = (realm: string, context: number): string => `${realm}-${context}`;

export function readInstanceName(instance: string): { realm: string; context: number } {
  const [realm, context] = instance.split('-');
  return { realm: realm!, context: Number(context) };
}

export const missingId = (specifier: string, importer: string): string =>
  `\0${MISSING_URL}?of=${pack([specifier, importer])}`;

export const readMissingId = (id: string): [specifier: string, importer: string] =>
  unpack(queryOf(id).get('of')!);

const MENTIONS_PREFIX = `\0${MENTIONS_URL}`;

export const mentionsIdOf = (importer: string): string => `${MENTIONS_PREFIX}${pack(moduleId(importer))}.js`;

/** The way back from `mentionsIdOf`. Undefined for any other id. */
export const importerInMentionsId = (id: string): string | undefined =>
  id.startsWith(MENTIONS_PREFIX) ? unpack(id.slice(MENTIONS_PREFIX.length, -'.js'.length)) : undefined;
