// There is one runtime per realm, however often a host loads our entry points.
import type { Contract } from '../contract';
import type { LoaderServices } from '../hosts/routes';
import type { Bag } from '../values';

declare const LIVESEAM_VERSION: string;

export interface Realm {
  api: Bag;
  runtime: Contract;
  loaderServices?: LoaderServices;
}

export const REALM_NAME = `liveseam@${LIVESEAM_VERSION}`;

export const realms = globalThis as unknown as Record<symbol, Realm | undefined>;

export function keepRealm(realm: Realm): Realm {
  Object.defineProperty(globalThis, Symbol.for(REALM_NAME), { value: realm, configurable: true });
  return realm;
}
