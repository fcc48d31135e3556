// What the runtime and Node's module hooks tell each other. The hooks may run on another thread,
// so the runtime makes every decision and sends the answers ahead as plain data.
import { idOfUrl } from '@liveseam/node-system';
import { type ModuleServices, withQuery } from '@liveseam/protocol';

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

/** What `liveseam/register` offers the runtime. */
export interface Hooks {
  publish(routes: Routes): void;
  /** Resolves as an import in that file would. A file that has run has its own `import.meta.resolve`. */
  resolve(specifier: string, parentUrl: string, metaResolve?: (specifier: string) => string): string;
  /** Whether hooks also see the imports below a `require` of an ES module. */
  seesRequire: boolean;
  /** Tells the runtime of the entries that loaded while it could not be asked. */
  catchUp?(): void;
}

/** What a hook asks of the main thread about the file at a URL, and waits for. */
export interface Questions {
  /** Before the imports of a file that may be a test file resolve. No importer means Node itself. */
  openEntry(url: string, importerUrl?: string): void;
  /** Whether a require hook, such as ts-node's, is there to compile it. */
  hasRequireHook(url: string): boolean;
}

/** The answer comes at once on the main thread, and as a promise on the hooks thread. */
export type Ask = (question: keyof Questions, url: string, importerUrl?: string) => unknown;

/** What the runtime offers the hooks, and the modules that they generate. */
export interface RuntimeServices extends ModuleServices, Questions {
  isConnected(): boolean;
  connect(hooks: Hooks): void;
  /** As `openEntry`, for a file whose imports have resolved already. */
  openLinkedEntry(url: string, importerUrl?: string): void;
  /** The ES modules that a `require` of this one must load first, so that each is compiled. */
  planRequire(id: string): string[];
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

export const standInUrl = (context: number, mock: number, id: string): string =>
  `${STAND_IN}${context}/${mock}/${escape(id)}`;

export function readStandInUrl(url: string): { context: number; mock: number; id: string } {
  const [context, mock, id] = url.slice(STAND_IN.length).split('/');
  return { context: Number(context), mock: Number(mock), id: decodeURIComponent(id!.replace(/\?.*/, '')) };
}
