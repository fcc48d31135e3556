// Bun's mock functions and spies, as the runtime needs them. They are native, so we wrap the functions that tests call.
import { type AnyFunction, type CleanUp, type MockTools, realNamespaceBehind } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { bunTest, type BunTest, objectsOf } from './bun-test';

/** Maps each of Bun's functions that clean up to the one of ours that must run with it. */
const CLEAN_UPS: Record<string, keyof CleanUp> = {
  clearAllMocks: 'clearAll',
  resetAllMocks: 'resetAll',
  restoreAllMocks: 'restoreAll',
  restore: 'restoreAll',
};

let cleanUp: CleanUp | undefined;
const counter = bunTest.mock();

export const mockTools: MockTools = {
  createFn: (...args) => (require('@liveseam/spies') as typeof Spies).createVitestFn(...args),
  join: (given) => void (cleanUp = given),
  clearedMock: () => (counter.mockClear(), counter),
};

export function wrapMockTools(tools: BunTest): void {
  for (const owner of new Set(objectsOf(tools))) {
    const wrap = (name: string, around: (original: AnyFunction, args: unknown[]) => unknown): void => {
      const original = owner[name] as AnyFunction | undefined;
      if (original) owner[name] = (...args: unknown[]) => around(original.bind(owner), args);
    };
    for (const [name, ours] of Object.entries(CLEAN_UPS))
      wrap(name, (original, args) => (cleanUp?.[ours](), original(...args)));
    // Bun's `spyOn` changes the module's binding, so the module's own calls reach the spy too. But it must be given the
    // engine's namespace for that, and compiled code holds our proxy of it.
    wrap('spyOn', (spyOn, [object, key, ...rest]) =>
      spyOn(realNamespaceBehind(object, key as string) ?? object, key, ...rest),
    );
  }
}
