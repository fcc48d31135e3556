// The main thread's end of Node's hooks thread.
import { wrapCompile } from '@liveseam/commonjs/internals';
import type { Hooks, Questions, RuntimeServices } from '../messages';
import { ownUrl } from './compile-file';
import { HOOKS_SEE_REQUIRE } from './hook-style';
import type { Ports, ToHooks } from './hooks-thread';
import { askToResolve } from './resolve-across-threads';

const { pathToFileURL } = process.getBuiltinModule('node:url');

/** See blocking-requires.ts. A file without a format may yet turn out to be an ES module. */
function reportRequires(send: (message: ToHooks) => void): void {
  wrapCompile(
    (run) =>
      function (source, file, format) {
        if (format?.startsWith('commonjs')) return run.call(this, source, file, format);
        send({ requireBegan: pathToFileURL(file).href });
        try {
          return run.call(this, source, file, format);
        } finally {
          send({ requireEnded: true });
        }
      },
  );
}

export function hookOtherThread(services: RuntimeServices): Hooks {
  const { MessageChannel, receiveMessageOnPort } = process.getBuiltinModule('node:worker_threads');
  const { port1: port, port2: messages } = new MessageChannel();
  const { port1: questionPort, port2: questions } = new MessageChannel();
  const { port1: missedPort, port2: missed } = new MessageChannel();
  const send = (message: ToHooks): void => port.postMessage(message);
  let hookIsWaiting = false;

  port.on('message', ([question, url, importerUrl]: [keyof Questions, string, string?]) => {
    hookIsWaiting = true;
    try {
      send({ answered: url, answer: services[question](url, importerUrl) });
    } catch (error) {
      // An error loses its own properties on the way.
      send({ answered: url, error, code: (error as { code?: unknown }).code });
    } finally {
      hookIsWaiting = false;
    }
  });
  port.unref();
  process.getBuiltinModule('node:module').register(ownUrl('liveseam-hooks.mjs'), {
    data: { messages, questions, missed } satisfies Ports,
    transferList: [messages, questions, missed],
  });
  if (HOOKS_SEE_REQUIRE) reportRequires(send);

  function catchUp(): void {
    for (let sent; (sent = receiveMessageOnPort(missedPort));)
      services.openLinkedEntry(...(sent.message as [string, string?]));
  }

  return {
    seesRequire: HOOKS_SEE_REQUIRE,
    publish: (routes) => send({ routes }),
    // Before `registerHooks`, no load blocks the main thread, so there is nothing to miss.
    catchUp: HOOKS_SEE_REQUIRE ? catchUp : undefined,
    resolve(specifier, parentUrl, metaResolve) {
      if (hookIsWaiting) return askToResolve(questionPort, specifier, parentUrl);
      if (metaResolve) return metaResolve(specifier);
      send({ actFor: parentUrl });
      return import.meta.resolve(specifier);
    },
  };
}
