// A realm (a process, a worker, a page or one of Jest's sandboxes) has one runtime, however often a host loads our
// entry points. It is kept on the global object, where generated modules find it too.
import { VERSION } from './version';

export const REALM_NAME = `liveseam@${VERSION}`;

export interface Realm<Services = unknown> {
  /** What `liveseam` exports. */
  api: object;
  /** What `liveseam/runtime` exports. */
  runtime: object;
  /** What the host's runtime offers its other side: its hooks, or the modules that it generates. */
  services?: Services;
}

export const findRealm = <Services>(): Realm<Services> | undefined =>
  Reflect.get(globalThis, Symbol.for(REALM_NAME));

export function keepRealm<Services>(realm: Realm<Services>): Realm<Services> {
  Object.defineProperty(globalThis, Symbol.for(REALM_NAME), { value: realm, configurable: true });
  return realm;
}
