// jest-mock keeps the state of its mock functions to itself, and tells no one of a call. This is the one file that
// uses its private members. A wrapper around the finished function would not do: `mockReturnValue()` and the like give
// the bare one back.
import { ModuleMocker } from 'jest-mock';
import type { AnyFunction, MockState, Runner, StateStore } from '@liveseam/runtime';

export type Mock = ReturnType<Runner['fn']>;

export interface Watcher {
  onMade(mock: Mock): void;
  /** `call` records the call, under jest-mock's own next number unless it is given one, and makes it. */
  aroundCall(mock: Mock, call: (order: number | undefined) => unknown): unknown;
  /** Gets the object behind `mock.mock` each time that it is read. Clearing makes a new one. */
  onRecords(records: object): void;
}

interface Internals {
  _invocationCallCounter: number;
  _createMockFunction(metadata: unknown, bare: AnyFunction): AnyFunction;
  _makeComponent(metadata: unknown): Mock;
  _mockState: StateStore;
  _mockConfigRegistry: StateStore;
  _ensureMockState(mock: Mock): object;
}

const USED: (keyof Internals)[] = [
  '_invocationCallCounter',
  '_createMockFunction',
  '_makeComponent',
  '_mockState',
  '_mockConfigRegistry',
  '_ensureMockState',
];

export function createFn(state: MockState, watcher: Partial<Watcher> = {}): Runner['fn'] {
  const mocker = new ModuleMocker(globalThis);
  const lacking = USED.find((name) => !(name in mocker));
  if (lacking)
    throw new Error(
      `Liveseam was built with a jest-mock that has no ${lacking}. Install its locked version, and build again.`,
    );

  const internals = mocker as unknown as Internals;
  const { _makeComponent, _ensureMockState } = internals;
  const { onMade, aroundCall, onRecords } = watcher;
  internals._mockState = state.records;
  internals._mockConfigRegistry = state.behaviours;

  internals._createMockFunction = (_metadata, bare) => {
    if (!aroundCall) return bare;
    function mockConstructor(this: unknown, ...args: unknown[]): unknown {
      return aroundCall!(mockConstructor as Mock, (order) => {
        if (order !== undefined) internals._invocationCallCounter = order;
        return Reflect.apply(bare, this, args);
      });
    }
    for (const key of ['name', 'length'] as const)
      Reflect.defineProperty(mockConstructor, key, { value: bare[key] });
    return mockConstructor;
  };
  internals._makeComponent = (metadata) => {
    const mock = Reflect.apply(_makeComponent, mocker, [metadata]);
    onMade?.(mock);
    return mock;
  };
  internals._ensureMockState = (mock) => {
    const records = Reflect.apply(_ensureMockState, mocker, [mock]);
    onRecords?.(records);
    return records;
  };
  return ((implementation) => mocker.fn(implementation)) as Runner['fn'];
}
