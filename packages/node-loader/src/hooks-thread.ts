// Node 20's hooks thread. The runtime is on the main thread, at the other end of the port.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Routes } from '../../runtime/src/hosts/routes';
import * as hooks from './hooks';
import { Router } from './router';

export type ToHooks =
  | { routes: Routes }
  | { resolvingFor: string }
  | { opened: string; error?: unknown }
  /** The main thread blocks on `lock` until the answer is on `reply`. */
  | { resolve: string; parentUrl: string; lock: Int32Array; reply: MessagePort };

let port: MessagePort;
let resolveAsLast: (specifier: string, parentUrl: string) => Promise<{ url: string }>;
const opening = new Map<string, (error: unknown) => void>();

const state: hooks.HookState = {
  router: new Router(),
  openTestFile: (url) =>
    new Promise<void>((resolve, reject) => {
      opening.set(url, (error) => (error ? reject(error) : resolve()));
      port.ref();
      port.postMessage(url);
    }),
};

async function receive(message: ToHooks): Promise<void> {
  if ('routes' in message) state.router.update(message.routes);
  else if ('resolvingFor' in message) state.resolvingFor = message.resolvingFor;
  else if ('opened' in message) {
    opening.get(message.opened)!(message.error);
    opening.delete(message.opened);
    if (opening.size === 0) port.unref();
  } else {
    const found = await resolveAsLast(message.resolve, message.parentUrl).catch(() => undefined);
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
  resolveAsLast = (path, parentURL) =>
    hooks.runAsync(hooks.resolveReal(path, { ...context, parentURL }, next));
  return hooks.runAsync(hooks.resolve(state, specifier, context, next));
};

export const load: LoadHook = (url, context, next) => hooks.runAsync(hooks.load(state, url, context, next));
