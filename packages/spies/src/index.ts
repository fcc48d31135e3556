// Mock functions from jest-mock, with their state kept by the runtime.
//
// jest-mock has no public way to keep that state elsewhere or to hear of a call, so this is the one file that uses its
// private members. Wrapping a finished mock function would not do: `mockReturnValue()` returns the unwrapped one.
import { ModuleMocker } from 'jest-mock';
import type { AnyFunction, MockTools } from '@liveseam/runtime';
import { addSettledResults, addThrowMethods, type Mock, recordSettling } from './for-vitest';

type CreateFn = MockTools['createFn'];

interface Internals {
  _invocationCallCounter: number;
  _createMockFunction(metadata: unknown, bare: AnyFunction): AnyFunction;
  _mockState: unknown;
  _mockConfigRegistry: unknown;
  _ensureMockState(mock: Mock): object;
}

const USED: (keyof Internals)[] = [
  '_invocationCallCounter',
  '_createMockFunction',
  '_mockState',
  '_mockConfigRegistry',
  '_ensureMockState',
];

function create(isForVitest: boolean, ...[state, nextOrder]: Parameters<CreateFn>): ReturnType<CreateFn> {
  const mocker = new ModuleMocker(globalThis);
  const lacking = USED.find((name) => !(name in mocker));
  const remedy = 'Install its locked version, and build again.';
  if (lacking) throw new Error(`Liveseam was built with a jest-mock that has no ${lacking}. ${remedy}`);

  const internals = mocker as unknown as Internals;
  const { _ensureMockState } = internals;
  internals._mockState = state.records;
  internals._mockConfigRegistry = state.behaviours;

  // `bare` records a call and makes it. What this returns becomes the mock function.
  internals._createMockFunction = (_metadata, bare) => {
    if (!nextOrder && !isForVitest) return bare;
    function mockConstructor(this: unknown, ...args: unknown[]): unknown {
      const order = nextOrder?.();
      const call = (): unknown => {
        if (order !== undefined) internals._invocationCallCounter = order;
        return Reflect.apply(bare, this, args);
      };
      return isForVitest ? recordSettling((mockConstructor as Mock).mock, call) : call();
    }
    for (const key of ['name', 'length'] as const)
      Reflect.defineProperty(mockConstructor, key, { value: bare[key] });
    if (isForVitest) addThrowMethods(mockConstructor as Mock);
    return mockConstructor;
  };
  // This gives the object behind `mock.mock`, which is a new one after each clear.
  if (isForVitest)
    internals._ensureMockState = (mock) => addSettledResults(Reflect.apply(_ensureMockState, mocker, [mock]));
  return (implementation) => mocker.fn(implementation) as unknown as Mock;
}

export const createFn: CreateFn = (...args) => create(false, ...args);

/** The same, with the members that Vitest's mock functions have and Jest's lack. */
export const createVitestFn: CreateFn = (...args) => create(true, ...args);
