import { api } from '../api';
import { type Host, useHost } from '../host';
import type { LoaderServices } from '../hosts/routes';
import { serveStandIn } from '../hosts/vite';
import { runtime } from '../runtime';
import { keepRealm, type Realm } from './realm';

export function startViteRealm(host: Host, requireAt?: LoaderServices['requireAt']): Realm {
  useHost(host);
  // Generated modules have the same source as under Node's hooks, and call nothing else.
  return keepRealm({ api, runtime, loaderServices: { serveStandIn, requireAt } as LoaderServices });
}
