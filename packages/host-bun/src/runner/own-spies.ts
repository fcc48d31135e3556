// Bun's `spyOn` changes a module's binding, so that the module's own calls reach the spy too. It does that only if it is
// given the engine's namespace, where compiled code holds our proxy of it.
import { type AnyFunction, type Bag, realNamespaceBehind } from '@liveseam/runtime';
import type { BunTest } from './bun-test';

export function keepBunsSpies(tools: BunTest): void {
  for (const owner of new Set<Bag>([tools, tools.jest, tools.vi ?? tools.jest])) {
    const spyOn = owner.spyOn as AnyFunction | undefined;
    if (!spyOn) continue;
    owner.spyOn = (object: unknown, key: string, ...rest: unknown[]): unknown =>
      spyOn.call(owner, realNamespaceBehind(object, key) ?? object, key, ...rest);
  }
}
