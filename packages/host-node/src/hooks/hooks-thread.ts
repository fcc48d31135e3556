// Node 20's hooks thread. The runtime is on the main thread, at the other end of the port.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Routes } from '../routes';
import { ModuleHooks, resolveReal } from './hooks';
import { runAsync } from './steps';

export type ToHooks =
  | { routes: Routes }
  | { actFor: string }
  | { opened: string; error?: unknown }
  /** The main thread blocks on `lock` until the answer is on `reply`. */
  | { resolve: string; parentUrl: string; lock: Int32Array; reply: MessagePort };

let port: MessagePort;
/** Node gives a hook the rest of its chain only as an argument, so the latest is kept for the main thread's questions. */
let resolveWithLaterHooks: (specifier: string, parentUrl: string) => Promise<{ url: string }>;
const opening = new Map<string, (error: unknown) => void>();

const hooks = new ModuleHooks(
  (url) =>
    new Promise<void>((resolve, reject) => {
      opening.set(url, (error) => (error ? reject(error) : resolve()));
      port.ref();
      port.postMessage(url);
    }),
);

async function receive(message: ToHooks): Promise<void> {
  if ('routes' in message) hooks.updateRoutes(message.routes);
  else if ('actFor' in message) hooks.actFor(message.actFor);
  else if ('opened' in message) {
    opening.get(message.opened)!(message.error);
    opening.delete(message.opened);
    if (opening.size === 0) port.unref();
  } else {
    const found = await resolveWithLaterHooks(message.resolve, message.parentUrl).catch(() => undefined);
    message.reply.postMessage(found?.url);
    Atomics.store(message.lock, 0, 1);
    Atomics.notify(message.lock, 0);
  }
}

export const initialize: InitializeHook<{ port: MessagePort }> = (data) => {
  port = data.port.on('message', receive);
  port.unref();
};

export const resolve: ResolveHook = (specifier, context, next) => {
  // What was sent before this import began must count for it.
  for (let sent; (sent = receiveMessageOnPort(port));) void receive(sent.message as ToHooks);
  resolveWithLaterHooks = (path, parentURL) => runAsync(resolveReal(path, { ...context, parentURL }, next));
  return runAsync(hooks.resolve(specifier, context, next));
};

export const load: LoadHook = (url, context, next) => runAsync(hooks.load(url, context, next));
