// Vite's ids, and the ones that we add.
import { builtinId, idOfFile } from '@liveseam/node-system';
import type { Destination } from '../messages';
import { STAND_IN_URL } from '../urls';

/** The query that makes an instance of a module. */
const COPY = 'liveseam';
const SOURCE = /\.([cm]?[jt]sx?|vue|svelte)$/;
const NOT_THE_MODULE = /[?&](raw|url|inline|worker|sharedworker|type=style)\b/;
/** What we, Vite and Vitest add to an id without making it another module. */
const INCIDENTAL = new RegExp(`^(${COPY}|v|t|browserv|import|_vitest_original)(=|$)`);

/** For Vitest's `server.deps.inline`: Node would load these without their routes. */
export const ROUTED = new RegExp(`[?&]${COPY}=`);

export const fileOf = (id: string): string => id.replace(/\?.*/s, '');
/** Our id for the file behind one of Vite's ids. */
export const fileIdOf = (id: string): string => idOfFile(fileOf(id));
export const queryOf = (id: string): URLSearchParams => new URLSearchParams(id.slice(fileOf(id).length));
export const instanceIn = (id: string): string | undefined => queryOf(id).get(COPY) ?? undefined;

export const isSource = (id: string): boolean =>
  !id.startsWith('\0') && SOURCE.test(fileOf(id)) && !NOT_THE_MODULE.test(id);

/** The runtime's one name for a module. */
export function moduleId(id: string): string {
  const builtin = builtinId(id.replace(/^__vite-browser-external:/, ''));
  const file = fileOf(id);
  const query = id
    .slice(file.length + 1)
    .split('&')
    .filter((part) => part !== '' && !INCIDENTAL.test(part));
  return builtin ?? (query.length > 0 ? `${fileIdOf(id)}?${query.join('&')}` : fileIdOf(id));
}

export function specifierOf(to: Destination): string {
  if ('standIn' in to) return `${STAND_IN_URL}?key=${encodeURIComponent(to.standIn)}`;
  if (to.instance === undefined) return to.id;
  return `${to.id}${to.id.includes('?') ? '&' : '?'}${COPY}=${encodeURIComponent(to.instance)}`;
}
