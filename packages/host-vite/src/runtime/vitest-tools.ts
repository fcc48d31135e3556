// Vitest's mock functions and spies, as the runtime needs them. This is the one file that relies on how they work
// inside. Vitest does not announce `vi.clearAllMocks()` or `vi.resetAllMocks()`, but it calls a method on each of its
// own mock functions. So we keep one of those as a listener, and replace those methods.
import type { Bag, MockTools } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { type Connection, type VitestMock, whenConnected } from './connection';
import { createDefaultClearing } from './default-clearing';
import { runningProject } from './vitest-worker';

const hasVitest3State = ({ mock }: VitestMock): boolean => '_state' in mock;

/**
 * Asked to spy on a function that is a mock function already, Jest and Vitest 4 return that function. Vitest 3 reads
 * its private state, and throws because ours has none. This makes Vitest 3 return ours too.
 */
function letVitest3SpyOnOurs(vi: Connection['vitest']['vi']): void {
  const { spyOn } = vi;
  vi.spyOn = (object, key, accessType) => {
    const current = accessType ? undefined : (object as Bag | undefined)?.[key];
    const isMock = typeof current === 'function' && (current as unknown as Bag)._isMockFunction === true;
    return isMock && !hasVitest3State(current as VitestMock) ? current : spyOn(object, key, accessType);
  };
}

/** `loadSpies` is called when a test first makes a mock function. */
export function createMockTools(loadSpies: () => typeof Spies): MockTools {
  let clearedMock: MockTools['clearedMock'];
  return {
    createFn: (...args) => loadSpies().createVitestFn(...args),
    spyOn: (object, key) => whenConnected(({ vitest }) => vitest.vi.spyOn(object, key)),
    clearedMock: () => clearedMock?.(),
    join: ({ clearAll, resetAll }) =>
      whenConnected(({ vitest: { vi }, wasAskedToClear }) => {
        const wasAsked = wasAskedToClear === true || wasAskedToClear.includes(runningProject());
        const clearing = createDefaultClearing(wasAsked, clearAll);
        const listener = vi.fn(() => {});
        if (hasVitest3State(listener)) letVitest3SpyOnOurs(vi);
        const { mockClear } = listener;
        // Vitest 5 skips a mock function that has not been used since it was last cleared. These replacements do not
        // mark the listener as cleared, so Vitest visits it every time.
        listener.mockClear = clearing.onClear;
        listener.mockReset = resetAll;
        clearedMock = () => {
          clearing.beforeCall();
          mockClear();
          return listener;
        };
      }),
  };
}
