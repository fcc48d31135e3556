// Node 20's hooks thread. The runtime is on the main thread, at the other end of the port.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Routes } from '../../runtime/src/hosts/routes';
import * as hooks from './hooks';
import { Router } from './router';

export type ToHooks =
  { routes: Routes } | { resolvingFor: string } | { serial: number; answer?: unknown; error?: unknown };
export interface ToRuntime {
  serial: number;
  question: hooks.Question;
  argument: string;
}

let port: MessagePort;
let lastSerial = 0;
const waiting = new Map<number, { resolve(answer: unknown): void; reject(error: unknown): void }>();

const state: hooks.HookState = {
  router: new Router(),
  ask: (question, argument) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastSerial, { resolve, reject });
      port.ref();
      port.postMessage({ serial: lastSerial, question, argument } satisfies ToRuntime);
    }),
};

function receive(message: ToHooks): void {
  if ('routes' in message) return state.router.update(message.routes);
  if ('resolvingFor' in message) return void (state.resolvingFor = message.resolvingFor);
  const asked = waiting.get(message.serial)!;
  waiting.delete(message.serial);
  if (waiting.size === 0) port.unref();
  if ('error' in message) asked.reject(message.error);
  else asked.resolve(message.answer);
}

export const initialize: InitializeHook<{ port: MessagePort }> = (data) => {
  port = data.port.on('message', receive);
  port.unref();
};

export const resolve: ResolveHook = (specifier, context, next) => {
  // What was sent before this import began must count for it.
  for (let sent; (sent = receiveMessageOnPort(port));) receive(sent.message as ToHooks);
  return hooks.runAsync(hooks.resolve(state, specifier, context, next));
};

export const load: LoadHook = (url, context, next) => hooks.runAsync(hooks.load(state, url, context, next));
