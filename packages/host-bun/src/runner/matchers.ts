// Makes Bun's matchers accept our mock functions. They take only Bun's own, which are native. So a matcher about calls
// gets a twin: one of Bun's, filled with the calls of ours. Bun still does the comparing and writes the message.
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

/** Reads the mark, because `Object.hasOwn` does not find it on a spy. The read may throw on a user's proxy. */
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

/**
 * Wraps `own`, the result of `expect(mock)`, so that matchers about calls use `ofTwin()`, the same for the twin.
 * Matchers are bound and not wrapped, so that a failure's stack starts in the test.
 */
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
      // Wrap the expectation of Bun's own mock functions too: `toHaveBeenCalledBefore` may get one of ours.
      return isMockFunction(received)
        ? expectationOf(own, () => expect(asBunsMock(received), ...rest) as Bag)
        : own;
    },
    // Bun's getters and static methods are native, and some refuse a proxy as their `this`.
    get: (expect, key) => Reflect.get(expect, key),
  });
}
