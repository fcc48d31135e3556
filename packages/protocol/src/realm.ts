// A realm (a process, a worker, a page or one of Jest's sandboxes) has one runtime, however often a host loads our
// entry points. It is kept on the global object, where generated modules find it too.

// scripts/build.mjs replaces these two names with their values.
declare const LIVESEAM_VERSION: string;
declare const LIVESEAM_BUILD: string;

export const VERSION = LIVESEAM_VERSION;

/** The version and a hash of the sources. Compiled output and the compile cache hold for one build only. */
export const BUILD = LIVESEAM_BUILD;

export const REALM_NAME = `liveseam@${VERSION}`;

export interface Realm<Services = unknown> {
  /** What `liveseam` exports. */
  api: object;
  /** What `liveseam/runtime` exports. */
  runtime: object;
  /** What the host's runtime offers to the host's other parts, such as its module hooks and its generated modules. */
  services?: Services;
}

export const findRealm = <Services>(): Realm<Services> | undefined =>
  Reflect.get(globalThis, Symbol.for(REALM_NAME));

export function keepRealm<Services>(realm: Realm<Services>): Realm<Services> {
  Object.defineProperty(globalThis, Symbol.for(REALM_NAME), { value: realm, configurable: true });
  return realm;
}
