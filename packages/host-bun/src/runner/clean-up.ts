// Puts our mock functions and patches within reach of `jest.clearAllMocks()` and its relatives.
import { type AnyFunction, type Bag, stateClearing } from '@liveseam/runtime';
import type { BunTest } from './bun-test';

const awaitingRestore: (() => void)[] = [];

export const onRestoreAll = (callback: () => void): void => void awaitingRestore.push(callback);

function restoreAll(): void {
  for (const callback of awaitingRestore.splice(0)) callback();
}

const OURS: Record<string, () => void> = {
  clearAllMocks: stateClearing.clearAll,
  resetAllMocks: stateClearing.resetAll,
  restoreAllMocks: restoreAll,
  restore: restoreAll,
};

export function joinCleanUp({ jest, vi, mock }: BunTest): void {
  for (const tools of new Set<Bag>([jest, vi ?? jest, mock])) {
    for (const [name, ours] of Object.entries(OURS)) {
      const buns = tools[name] as AnyFunction | undefined;
      if (!buns) continue;
      tools[name] = function (this: unknown, ...args: unknown[]): unknown {
        ours();
        return buns.apply(this, args);
      };
    }
  }
}
