// The main thread's end of Node's hooks thread.
import { wrapCompile } from '@liveseam/commonjs/internals';
import { callAndWait, openLine } from '@liveseam/compiler/connection';
import { codedError } from '@liveseam/protocol';
import type { Hooks, Questions, RuntimeServices } from '../messages';
import { ownUrl } from './compile-file';
import { HOOKS_SEE_REQUIRE } from './hook-style';
import type { Ports, ToHooks } from './hooks-thread';

const { pathToFileURL } = process.getBuiltinModule('node:url');

/**
 * Tells the hooks thread while a `require` of an ES module blocks this thread, so that it asks us nothing meanwhile.
 * A file without a format counts too, since it may turn out to be an ES module.
 */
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
  const [line, resolving] = openLine();
  const { port1: missedPort, port2: missed } = new MessageChannel();
  const send = (message: ToHooks): void => port.postMessage(message);
  let hookIsWaiting = false;
  let timeout: Error | undefined;

  port.on('message', ([question, url, importerUrl]: [keyof Questions, string, string?]) => {
    hookIsWaiting = true;
    try {
      const answer = services[question](url, importerUrl);
      // The runtime takes a path that fails to resolve for one that leads nowhere, and could then miss a mock.
      if (timeout) throw timeout;
      send({ answered: url, answer });
    } catch (error) {
      // Cloning an error drops its `code`, so that is sent beside it.
      send({ answered: url, error, code: (error as { code?: unknown }).code });
    } finally {
      hookIsWaiting = false;
    }
  });
  port.unref();
  process.getBuiltinModule('node:module').register(ownUrl('liveseam-hooks.mjs'), {
    data: { messages, resolving, missed } satisfies Ports,
    transferList: [messages, resolving.port, missed],
  });
  if (HOOKS_SEE_REQUIRE) reportRequires(send);

  /**
   * While a hook waits for us, Node may not read its own channel to that thread, so `import.meta.resolve` would hang.
   */
  function resolveOnOwnLine(specifier: string, parentUrl: string): string {
    const reply = callAndWait<string | undefined>(line, [specifier, parentUrl]);
    if ('stopped' in reply) {
      const problem = `Node's hooks thread did not resolve "${specifier}": ${reply.stopped}.`;
      timeout ??= codedError('COMPILER_STOPPED', `${problem} Check the resolve hooks of the other loaders.`);
      throw timeout;
    }
    if (reply.answer === undefined) throw new Error(`Cannot find module '${specifier}'`);
    return reply.answer;
  }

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
      if (hookIsWaiting) return resolveOnOwnLine(specifier, parentUrl);
      if (metaResolve) return metaResolve(specifier);
      send({ actFor: parentUrl });
      return import.meta.resolve(specifier);
    },
  };
}
