// The main thread's end of Node 20's hooks thread.
import type { Hooks, RuntimeServices } from '../routes';
import { ownUrl } from './compile-file';
import type { ToHooks } from './hooks-thread';

export function hookOtherThread(services: RuntimeServices): Hooks {
  const { MessageChannel, receiveMessageOnPort } = process.getBuiltinModule('node:worker_threads');
  const { port1: port, port2 } = new MessageChannel();
  const send = (message: ToHooks): void =>
    port.postMessage(message, 'reply' in message ? [message.reply] : []);
  let hookIsWaiting = false;

  /** While a hook waits for us, Node's own channel to that thread may not be read, and using it would hang. */
  function resolveOverOwnPort(specifier: string, parentUrl: string): string {
    const lock = new Int32Array(new SharedArrayBuffer(4));
    const { port1: answers, port2: reply } = new MessageChannel();
    send({ resolve: specifier, parentUrl, lock, reply });
    Atomics.wait(lock, 0, 0);
    const url = receiveMessageOnPort(answers)?.message as string | undefined;
    answers.close();
    if (url === undefined) throw new Error(`Cannot find module '${specifier}'`);
    return url;
  }

  port.on('message', (url: string) => {
    hookIsWaiting = true;
    try {
      services.openTestFile(url);
      send({ opened: url });
    } catch (error) {
      send({ opened: url, error });
    } finally {
      hookIsWaiting = false;
    }
  });
  port.unref();
  process
    .getBuiltinModule('node:module')
    .register(ownUrl('liveseam-hooks.mjs'), { data: { port: port2 }, transferList: [port2] });

  return {
    seesRequire: false,
    publish: (routes) => send({ routes }),
    resolve(specifier, parentUrl, metaResolve) {
      if (hookIsWaiting) return resolveOverOwnPort(specifier, parentUrl);
      if (metaResolve) return metaResolve(specifier);
      send({ actFor: parentUrl });
      return import.meta.resolve(specifier);
    },
  };
}
