// Puts our mock functions and patches within reach of `vi.clearAllMocks()` and its relatives. Vitest announces none of
// these, but it applies them to its own mock functions, so we keep one of those and listen to it.
import { mockState, type Runner, stateClearing } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { createDefaultClearing } from './default-clearing';
import { type VitestMock, whenConnected } from './server-line';
import { letVitest3SpyOnOurs } from './vitest-3-spies';
import { runningProject } from './vitest-worker';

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

export function joinVitestsMocks({ createVitestFn }: typeof Spies): Runner['fn'] {
  let nextOrder: Tick | undefined;
  whenConnected(({ vitest: { vi }, wasAskedToClear }) => {
    const wasAsked = wasAskedToClear === true || wasAskedToClear.includes(runningProject());
    const clearing = createDefaultClearing(wasAsked, stateClearing.clearAll);
    const listener = vi.fn(() => {});
    letVitest3SpyOnOurs(vi, listener);
    const tick = listenTo(listener, clearing.onClear, stateClearing.resetAll);
    nextOrder = () => {
      clearing.beforeCall();
      return tick();
    };
  });
  return createVitestFn(mockState, () => nextOrder?.());
}

/** Vitest restores by putting back what one of its own spies replaced. */
export function onRestoreAll(callback: () => void): void {
  const real = (): void => {};
  const defineProperty = (target: object, key: string, descriptor: PropertyDescriptor): boolean => {
    if (descriptor.value === real) callback();
    return Reflect.defineProperty(target, key, descriptor);
  };
  whenConnected(({ vitest }) => vitest.vi.spyOn(new Proxy({ real }, { defineProperty }), 'real'));
}
