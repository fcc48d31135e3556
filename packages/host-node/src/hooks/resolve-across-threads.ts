// While a hook waits for the main thread, Node's own channel to the hooks thread may not be read, and
// `import.meta.resolve` would hang. Paths are then resolved over a port of our own. Both its ends are here.
import type { MessagePort } from 'node:worker_threads';

// Taken now, before a test can stub it.
const { receiveMessageOnPort } = process.getBuiltinModule('node:worker_threads');

interface Question {
  specifier: string;
  parentUrl: string;
  /** The main thread blocks on this until the answer is on the port. */
  lock: Int32Array;
}

export function askToResolve(port: MessagePort, specifier: string, parentUrl: string): string {
  const lock = new Int32Array(new SharedArrayBuffer(4));
  port.postMessage({ specifier, parentUrl, lock } satisfies Question);
  Atomics.wait(lock, 0, 0);
  const url = receiveMessageOnPort(port)?.message as string | undefined;
  if (url === undefined) throw new Error(`Cannot find module '${specifier}'`);
  return url;
}

/** The first call on a port decides who answers. */
export function startAnswering(
  port: MessagePort,
  resolve: (specifier: string, parentUrl: string) => Promise<{ url: string }>,
): void {
  if (port.listenerCount('message') > 0) return;
  port.on('message', async ({ specifier, parentUrl, lock }: Question) => {
    const found = await resolve(specifier, parentUrl).catch(() => undefined);
    port.postMessage(found?.url);
    Atomics.store(lock, 0, 1);
    Atomics.notify(lock, 0);
  });
  port.unref();
}
