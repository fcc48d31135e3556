// What a test file starts or registers, and no snapshot of properties would show: timers, servers, listeners and
// the like. Each call of that kind is noted with the way to undo it.
import { attempt } from '@liveseam/protocol';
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

  /** What a package starts as it loads is not the file's, and stays. */
  add(undo: Undo | undefined): void {
    if (undo && this.isTestFilesDoing()) this.undos.push(undo);
  }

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
        this.add(undoFor(result as never, args, receiver as never));
        return result;
      } finally {
        this.isInTappedCall = false;
      }
    });
  }

  /** For what cannot be taken back, only switched off: tells whether the file that is running now has ended. */
  endOfFile(): () => boolean {
    let hasEnded = false;
    this.add(() => (hasEnded = true));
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

  undoAll(): void {
    for (const undo of this.undos.toReversed()) attempt(undo);
    // An undo may itself go through a method that is followed.
    this.undos = [];
  }
}
