// What a test file starts or registers, and no snapshot of properties would show: timers, servers, listeners and
// additions to `expect`. Each call of that kind is noted with the way to undo it.
import { attempt, isObject } from '@liveseam/protocol';
import type { AnyFunction, Bag } from '@liveseam/runtime';

type Undo = () => unknown;
type Call = (args: unknown[]) => unknown;

// Taken now, before a test can stub them.
const { getBuiltinModule } = process;
const timers = { ...getBuiltinModule('node:timers') };

/** Replaces a method with a proxy, which keeps its name and its other properties. */
export function tap(
  holder: object,
  key: string,
  around: (call: Call, args: unknown[], receiver: unknown) => unknown,
): void {
  (holder as Bag)[key] = new Proxy((holder as Bag)[key] as AnyFunction, {
    apply: (real, receiver, args) => around((given) => Reflect.apply(real, receiver, given), args, receiver),
  });
}

export class Leftovers {
  private undos: Undo[] = [];
  private isInTappedCall = false;

  constructor(private readonly isTestFilesDoing: () => boolean) {}

  /** `undoFor` gets each call's result, and may give nothing if that call leaves nothing behind. */
  follow(
    holder: object,
    key: string,
    undoFor: (result: never, args: unknown[], receiver: never) => Undo | undefined,
  ): void {
    tap(holder, key, (call, args, receiver) => {
      // jsdom runs all animation frames on one interval. That is its own to stop, or no frame would ever come again.
      if (this.isInTappedCall) return call(args);
      this.isInTappedCall = true;
      try {
        const result = call(args);
        const undo = this.isTestFilesDoing() && undoFor(result as never, args, receiver as never);
        if (undo) this.undos.push(undo);
        return result;
      } finally {
        this.isInTappedCall = false;
      }
    });
  }

  /** For what cannot be taken back, only switched off: tells whether the file that is running now has ended. */
  private endOfFile(): () => boolean {
    let hasEnded = false;
    if (this.isTestFilesDoing()) this.undos.push(() => (hasEnded = true));
    return () => hasEnded;
  }

  followTimersAndServers(): void {
    for (const key of ['setTimeout', 'setInterval'] as const) {
      this.follow(globalThis, key, (timer: NodeJS.Timeout) => () => timers.clearTimeout(timer));
      Object.assign(getBuiltinModule('node:timers'), { [key]: globalThis[key] });
    }
    tap(getBuiltinModule('node:timers/promises'), 'setTimeout', (call, args) => {
      const hasEnded = this.endOfFile();
      return (call(args) as Promise<unknown>).then((value) => (hasEnded() ? new Promise(() => {}) : value));
    });
    type Server = { listening: boolean; close(): void; closeAllConnections?(): void };
    const close = (server: Server): unknown =>
      server.listening && (server.close(), server.closeAllConnections?.());
    this.follow(
      getBuiltinModule('node:net').Server.prototype,
      'listen',
      (server: Server) => () => close(server),
    );
    this.follow(getBuiltinModule('node:fs'), 'watch', (watcher: Server) => () => watcher.close());
  }

  /**
   * Chai's own plugins are left alone. `chai.use` runs a plugin only once, so the next file could not add it again.
   */
  followExpect(expect: object, chai: { expect: object; Assertion: { prototype: object } }): void {
    const asymmetric = Reflect.get(globalThis, Symbol.for('asymmetric-matchers-object')) as object;
    tap(chai.expect, 'extend', (call, args) => {
      const [extended, matchers] = args as [Bag, object];
      for (const holder of [chai.Assertion.prototype, extended, extended.not, asymmetric].filter(isObject))
        for (const key of this.isTestFilesDoing() ? Object.keys(matchers) : []) {
          const before = Reflect.getOwnPropertyDescriptor(holder, key);
          this.undos.push(() => (before ? Reflect.defineProperty(holder, key, before) : delete holder[key]));
        }
      return call(args);
    });
    // The `expect` of a test's context is made from Chai's.
    for (const holder of [expect, chai.expect]) {
      tap(holder, 'addSnapshotSerializer', (call, [given]) => {
        const serializer = given as { test(value: unknown): boolean };
        const hasEnded = this.endOfFile();
        const test = (value: unknown): boolean => !hasEnded() && serializer.test(value);
        return call([Object.create(serializer, { test: { value: test } })]);
      });
    }
  }

  undoAll(): void {
    for (const undo of this.undos.splice(0).reverse()) attempt(undo);
  }
}
