// Bun's matchers take only its own mock functions, which are native. For one of ours, a matcher about calls gets one of
// Bun's that holds the same records. So Bun still does the comparing, the counting and the wording.
import type { Bag } from '@liveseam/runtime';
import { type BunsMock, bunTest, type BunTest, type Records } from './bun-test';

interface JestsMock {
  _isMockFunction?: boolean;
  mock: Records;
  getMockName(): string;
}

const ABOUT_CALLS = /Called|Return|^toHave\w*Resolved/;

const { getPrototypeOf } = Reflect;
const BUNS_MOCKS = getPrototypeOf(bunTest.mock());

/** A spy is a proxy that hides its mock function's own keys, so its mark must be read. Other proxies may throw. */
function isMockFunction(value: unknown): value is JestsMock {
  try {
    return typeof value === 'function' && (value as unknown as JestsMock)._isMockFunction === true;
  } catch {
    return false;
  }
}

function asBunsMock(value: unknown): unknown {
  if (!isMockFunction(value) || getPrototypeOf(value) === BUNS_MOCKS) return value;
  const twin: BunsMock = bunTest.mock();
  twin.mockName(value.getMockName());
  for (const key of ['calls', 'results', 'invocationCallOrder'] as const)
    for (const each of value.mock[key]) (twin.mock[key] as unknown[]).push(each);
  return twin;
}

/** `ofTwin` gives the same expectation of Bun's mock function. Matchers are bound, to add no frame to a failure. */
function expectationOf(own: Bag, ofTwin: () => Bag): Bag {
  return new Proxy(own, {
    get(_, key) {
      if (key === 'not') return expectationOf(own.not as Bag, () => ofTwin().not as Bag);
      const target = typeof key === 'string' && ABOUT_CALLS.test(key) ? ofTwin() : own;
      const member = target[key];
      if (typeof member !== 'function') return member;
      const takesMock = key === 'toHaveBeenCalledBefore' || key === 'toHaveBeenCalledAfter';
      return takesMock
        ? (other: unknown, ...rest: unknown[]) => member.call(target, asBunsMock(other), ...rest)
        : member.bind(target);
    },
  });
}

export function teachMatchers(tools: BunTest): void {
  tools.expect = new Proxy(tools.expect, {
    apply(expect, _, args: unknown[]) {
      const own = expect(...args) as Bag;
      const [received, ...rest] = args;
      // Bun's own too, since a matcher may compare one with ours.
      return isMockFunction(received)
        ? expectationOf(own, () => expect(asBunsMock(received), ...rest) as Bag)
        : own;
    },
    // Bun's getters and static methods are native, and some refuse a proxy as their `this`.
    get: (expect, key) => Reflect.get(expect, key),
  });
}
