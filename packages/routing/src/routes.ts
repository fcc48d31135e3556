// Routes, and the URLs that they lead to. A host's module hooks may run on another thread, so the runtime makes every
// decision and sends the answers ahead as plain data.
import { idOfUrl } from '@liveseam/node-system';
import { withQuery } from '@liveseam/protocol';

export interface StandIn {
  url: string;
  names: string[];
}

/** By id. Null means the real module. So does undefined, unless the id has a query and its file has a stand-in. */
export type StandInChanges = [string, StandIn | null | undefined][];

/** What has changed in where imports lead, for the modules of one context. */
export interface Routes {
  context: number;
  /** It shares this context's copies. */
  parent?: number;
  /** The URL of the test file that the context belongs to. */
  owner?: string;
  /** The stand-ins replace all earlier ones. */
  isWhole: boolean;
  standIns: StandInChanges;
  /** A fresh copy's target may see other mocks than the modules below it. */
  target?: { id: string; standIns: StandInChanges };
  /** The ids of its new copies. */
  copies: string[];
}

export const STAND_IN = 'liveseam:mock/';
export const BOX = 'liveseam:box/';

// Not `BOX` itself: below a require(), Node 22 aborts on a URL of an unknown scheme before any hook sees it.
export const BOX_SPECIFIER = 'liveseam/box/';

export const copyUrl = (url: string, context: number): string =>
  url.replace(
    /^([^?#]*)(\?[^#]*)?/,
    (_, path: string, query = '') => `${path}${query}${query ? '&' : '?'}liveseam=${context}`,
  );

export function contextInUrl(url: string): number | undefined {
  const found = /[?&]liveseam=(\d+)/.exec(url);
  return found ? Number(found[1]) : undefined;
}

export const withoutCopyMark = (url: string): string =>
  url.replace(/\?liveseam=\d+&/, '?').replace(/[?&]liveseam=\d+/, '');

/** The id of the module at a URL: with the user's query and hash, and without the mark of a copy. */
export function moduleIdOf(url: string): string {
  const query = url.startsWith('file:') ? /[?#].*/.exec(url)?.[0] : undefined;
  return withQuery(idOfUrl(url), query ? withoutCopyMark(query) : '');
}

/** Dots are escaped too, or other loaders would take the URL for a file of that extension. */
const escape = (text: string): string => encodeURIComponent(text).replaceAll('.', '%2E');

export const boxSpecifier = (url: string): string => BOX_SPECIFIER + escape(url);

/** A box is a module whose one export, `exports`, is the namespace at a URL. The hooks leave its import unrouted. */
export function boxSource(boxUrl: string): string {
  const url = decodeURIComponent(boxUrl.slice(BOX.length).replace(/\?.*/, ''));
  return `export * as exports from ${JSON.stringify(url)}${/\.json([?#]|$)/.test(url) ? ' with { type: "json" }' : ''};`;
}

export const standInUrl = (context: number, mock: number, id: string): string =>
  `${STAND_IN}${context}/${mock}/${escape(id)}`;

export function readStandInUrl(url: string): { context: number; mock: number; id: string } {
  const [context, mock, id] = url.slice(STAND_IN.length).split('/');
  return { context: Number(context), mock: Number(mock), id: decodeURIComponent(id!.replace(/\?.*/, '')) };
}
