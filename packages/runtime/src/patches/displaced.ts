// Fake timers and other libraries' stubs are written to the same properties as our patches, and know nothing of our
// stacks. Each puts back the value that it found, whenever its user asks. So once another library has written over our
// patch, the property is that library's: to put back what we found would revive a dead fake, or remove a live one.
import type { Binding } from '../modules/shape';
import { type Bag, define, isMockFunction } from '../support/values';
import type { Stack } from './stacks';

/** What fake timers replace. Those of node:test and Jasmine bear no mark, so they are known by their place. */
const FAKED_BY_CLOCKS =
  /^((set|clear)(Timeout|Interval|Immediate)|(request|cancel)(AnimationFrame|IdleCallback)|queueMicrotask|Date)$/;

/** Sinon's fake timers, which are Jest's and Vitest's too. */
const isSinonTimer = (value: unknown): boolean => typeof value === 'function' && 'clock' in value;

/** The marks are those of Sinon's stubs, and of the spies of node:test and Jasmine. */
const isFake = (value: unknown): boolean =>
  isMockFunction(value) ||
  isSinonTimer(value) ||
  (typeof value === 'function' && ['isSinonProxy', 'mock', 'and'].some((mark) => mark in value));

const valueAt = ({ holder, key }: Binding): unknown => Object.getOwnPropertyDescriptor(holder, key)?.value;

export function isOverwritten({ holder, key, last }: Stack): boolean {
  const now = last && Object.getOwnPropertyDescriptor(holder, key);
  return last !== undefined && (now?.get !== last.get || !Object.is(now?.value, last.value));
}

/**
 * Whether the property has passed to whoever wrote over our patch, so that a restore must leave it alone. A plain
 * assignment by the test does not count: restoring the patch undoes that too.
 */
export function isDisplaced(stack: Stack): boolean {
  if (!isOverwritten(stack)) return false;
  const isClocks = stack.holder === globalThis && FAKED_BY_CLOCKS.test(String(stack.key));
  return isClocks || stack.yields || stack.written!.realParts.some(isFake) || isSinonTimer(valueAt(stack));
}

/**
 * The last patch has gone while fake timers lie over it. They hold on to our spy, and will assign it when they end.
 * The real function then takes its place.
 */
export function restoreAfterTimers(stack: Stack): void {
  const { holder, key } = stack;
  const [fake, spy] = [valueAt(stack), stack.last?.value as unknown];
  const { enumerable, configurable } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
  if (!configurable || !isSinonTimer(fake)) return;
  const real = stack.written!.readReal(holder);
  const set = (value: unknown): void => define(holder as Bag, key, value === spy ? real : value, enumerable);
  Object.defineProperty(holder, key, { get: () => fake, set });
}
