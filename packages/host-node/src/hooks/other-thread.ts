// The main thread's end of Node's hooks thread.
import type { Hooks, RuntimeServices } from '../routes';
import { ownUrl } from './compile-file';
import type { Ports, ToHooks } from './hooks-thread';
import { askToResolve } from './resolve-across-threads';

export function hookOtherThread(services: RuntimeServices): Hooks {
  const { MessageChannel } = process.getBuiltinModule('node:worker_threads');
  const { port1: port, port2: messages } = new MessageChannel();
  const { port1: questionPort, port2: questions } = new MessageChannel();
  const send = (message: ToHooks): void => port.postMessage(message);
  let hookIsWaiting = false;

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
  process.getBuiltinModule('node:module').register(ownUrl('liveseam-hooks.mjs'), {
    data: { messages, questions } satisfies Ports,
    transferList: [messages, questions],
  });

  return {
    seesRequire: false,
    publish: (routes) => send({ routes }),
    resolve(specifier, parentUrl, metaResolve) {
      if (hookIsWaiting) return askToResolve(questionPort, specifier, parentUrl);
      if (metaResolve) return metaResolve(specifier);
      send({ actFor: parentUrl });
      return import.meta.resolve(specifier);
    },
  };
}
