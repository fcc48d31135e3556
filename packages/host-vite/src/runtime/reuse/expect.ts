// Ends what a test file has added to Vitest's `expect`. Chai's own plugins are left alone: `chai.use` runs a plugin
// only once, so the next file could not add it again.
import { isObject } from '@liveseam/protocol';
import type { Bag } from '@liveseam/runtime';
import type { Connection } from '../connection';
import { type Baseline, listPlace } from './baseline';
import { type Leftovers, tap } from './leftovers';

/** Vitest keeps the state of `expect` in globals, under the names that Jest's libraries look for. */
const globalAt = (name: string): Bag => Reflect.get(globalThis, Symbol.for(name)) as Bag;

export function followExpect(
  { expect, chai }: Connection['vitest'],
  leftovers: Leftovers,
  baseline: Baseline,
): void {
  const testers = globalAt('$$jest-matchers-object').customEqualityTesters as unknown[];
  baseline.watch(listPlace('the equality testers of expect', testers));

  tap(chai.expect, 'extend', (extend, args) => {
    const [extended, matchers] = args as [Bag, object];
    const holders = [
      chai.Assertion.prototype,
      extended,
      extended.not,
      globalAt('asymmetric-matchers-object'),
    ];
    for (const holder of holders.filter(isObject))
      for (const key of Object.keys(matchers)) {
        const before = Reflect.getOwnPropertyDescriptor(holder, key);
        leftovers.add(() => (before ? Reflect.defineProperty(holder, key, before) : delete holder[key]));
      }
    return extend(args);
  });

  // The `expect` of a test's context is made from Chai's.
  for (const holder of [expect, chai.expect]) {
    tap(holder, 'addSnapshotSerializer', (add, [given]) => {
      const serializer = given as { test(value: unknown): boolean };
      const hasEnded = leftovers.endOfFile();
      const test = (value: unknown): boolean => !hasEnded() && serializer.test(value);
      return add([Object.create(serializer, { test: { value: test } })]);
    });
  }
}
