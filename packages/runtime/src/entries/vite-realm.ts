import { keepRealm, type Realm } from '@liveseam/protocol';
import { api } from '../api';
import { type Host, useHost } from '../host';
import type { LoaderServices } from '../hosts/routes';
import { serveStandIn } from '../hosts/vite';
import { runtime } from '../runtime';

export function startViteRealm(host: Host, requireAt?: LoaderServices['requireAt']): Realm {
  useHost(host);
  // Generated modules have the same source as under Node's hooks, and call nothing else.
  return keepRealm({ api, runtime, services: { serveStandIn, requireAt } as LoaderServices });
}
