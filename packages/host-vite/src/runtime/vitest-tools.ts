// Puts our mock functions and patches within reach of `vi.clearAllMocks()` and its relatives. Vitest announces none of
// these, but it applies them to its own mock functions, so we keep one of those and listen to it.
import type { Runner } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { createDefaultClearing } from './default-clearing';
import { type VitestMock, whenConnected } from './server-line';

/** Calls the listener, and gives the number that Vitest gave to that call. */
type Tick = () => number;

function listenTo(listener: VitestMock, onClear: () => void, onReset: () => void): Tick {
  const forgetCalls = listener.mockClear;
  // Vitest 5 visits only mock functions that were called or configured since it last did. These two never tell it
  // that the work is done, so it comes back each time.
  listener.mockClear = onClear;
  listener.mockReset = onReset;
  return () => {
    forgetCalls();
    listener();
    return listener.mock.invocationCallOrder[0]!;
  };
}

export function joinVitestsMocks({ createMockGroup }: typeof Spies): Runner['fn'] {
  let nextOrder: Tick | undefined;
  const group = createMockGroup(() => nextOrder?.());
  whenConnected(({ vi, wasAskedToClear }) => {
    const clearing = createDefaultClearing(wasAskedToClear, group.clearAll);
    const listener = vi.fn(() => {});
    const tick = listenTo(listener, clearing.onClear, group.resetAll);
    nextOrder = () => {
      clearing.beforeCall();
      return tick();
    };
  });
  return group.fn;
}

/** Vitest restores by putting back what one of its own spies replaced. */
export function onRestoreAll(callback: () => void): void {
  const real = (): void => {};
  const defineProperty = (target: object, key: string, descriptor: PropertyDescriptor): boolean => {
    if (descriptor.value === real) callback();
    return Reflect.defineProperty(target, key, descriptor);
  };
  whenConnected(({ vi }) => vi.spyOn(new Proxy({ real }, { defineProperty }), 'real'));
}
