// The one host of this realm.
import { attempt, asksForDebug, type LoadKind } from '@liveseam/protocol';
import { type FullHost, withDefaults } from './defaults';
import type { Host, Origin } from './roles';

let current: FullHost;

export const host = (): FullHost => current;

export function useHost(given: Host): void {
  current = withDefaults(given);
}

export function debug(describe: () => string): void {
  if (asksForDebug(current.system.env('DEBUG'))) current.system.warn(`liveseam: ${describe()}`);
}

export const tryResolve = (specifier: string, from: Origin, kind: LoadKind): string | undefined =>
  attempt(() => current.resolver.resolve(specifier, from, kind));
