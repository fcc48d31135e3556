// The URLs under which module hooks serve stand-ins, copies and boxes. `boxSource` says what a box is.
import { idOfUrl } from '@liveseam/node-system';
import { escapeForUrl, withQuery } from '@liveseam/protocol';

export const STAND_IN = 'liveseam:mock/';
export const BOX = 'liveseam:box/';

// A box is imported by this specifier, which the hooks turn into `BOX`. Below a `require()`, Node 22 aborts on a URL
// with an unknown scheme before any hook sees it.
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
  const query = /[?#].*/.exec(url)?.[0];
  return query && url.startsWith('file:') ? withQuery(idOfUrl(url), withoutCopyMark(query)) : idOfUrl(url);
}

export const boxSpecifier = (url: string): string => BOX_SPECIFIER + escapeForUrl(url);

/**
 * A box is a generated module whose one export, `exports`, is the namespace at a URL. The hooks do not reroute its
 * import, so it reaches exactly that instance. It also keeps `import()` from calling an export named `then`.
 */
export function boxSource(boxUrl: string): string {
  const url = decodeURIComponent(boxUrl.slice(BOX.length).replace(/\?.*/, ''));
  return `export * as exports from ${JSON.stringify(url)}${/\.json([?#]|$)/.test(url) ? ' with { type: "json" }' : ''};`;
}

/** Drops the query, which another tool's hook may have added. */
export const keyInStandInUrl = (url: string): string => url.slice(STAND_IN.length).replace(/\?.*/, '');
