// Node's hooks thread. The runtime is on the main thread, and other-thread.ts is the other end of the ports.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { answerCalls, type Line } from '@liveseam/compiler/connection';
import type { RouteUpdate } from '@liveseam/routing/hooks';
import type { Questions } from '../messages';
import { HOOKS_SEE_REQUIRE } from './hook-style';
import { ModuleHooks, resolveReal } from './hooks';
import { runAsync } from './steps';

export type ToHooks =
  | { routes: RouteUpdate }
  | { actFor: string }
  | { answered: string; answer?: unknown; error?: unknown; code?: unknown }
  | { requireBegan: string }
  | { requireEnded: true };

export interface Ports {
  messages: MessagePort;
  /** On this line, the main thread asks for a path to be resolved while one of our hooks is waiting for it. */
  resolving: Line;
  /** Carries the possible test files that loaded while the main thread could not answer. */
  missed: MessagePort;
}

let ports: Ports;
/** By URL, the hooks that are waiting for an answer from the main thread. */
const waiting = new Map<string, (answer: unknown, error: unknown) => void>();

// A hook that waited for the main thread while that thread is blocked would hang. It is blocked in two cases.
/** A `require` of an ES module blocks it until all of that module's imports have loaded. These are their URLs. */
const belowRequire = new Set<string>();
let requireDepth = 0;
/** A load that comes through another tool's `registerHooks` blocks it too. */
const blockingLoads = new Set<string>();

const hooks = new ModuleHooks(ask);

function ask(question: keyof Questions, url: string, importerUrl?: string): Promise<unknown> | undefined {
  receiveAll();
  if (belowRequire.has(url) || blockingLoads.has(url)) {
    if (question === 'openEntry') ports.missed.postMessage([url, importerUrl]);
    return undefined;
  }
  return new Promise((resolve, reject) => {
    waiting.set(url, (answer, error) => (error ? reject(error) : resolve(answer)));
    ports.messages.ref();
    ports.messages.postMessage([question, url, importerUrl]);
  });
}

function receive(message: ToHooks): void {
  if ('routes' in message) hooks.updateRoutes(message.routes);
  else if ('actFor' in message) hooks.actFor(message.actFor);
  else if ('requireBegan' in message) {
    requireDepth++;
    belowRequire.add(message.requireBegan);
  } else if ('requireEnded' in message) {
    if (--requireDepth === 0) belowRequire.clear();
  } else {
    if (message.code !== undefined) Object.assign(message.error as Error, { code: message.code });
    waiting.get(message.answered)!(message.answer, message.error);
    waiting.delete(message.answered);
    if (waiting.size === 0) ports.messages.unref();
  }
}

function receiveAll(): void {
  for (let sent; (sent = receiveMessageOnPort(ports.messages));) receive(sent.message as ToHooks);
}

export const initialize: InitializeHook<Ports> = (given) => {
  ports = given;
  ports.messages.on('message', receive).unref();
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  // Routes that were sent before this import began must apply to it, even if their message event has not fired yet.
  receiveAll();
  const { conditions, parentURL: importer } = context;
  const resolved = await runAsync(hooks.resolve(specifier, context, next));
  if (importer !== undefined && belowRequire.has(importer)) belowRequire.add(resolved.url);
  // To resolve for the main thread we need `next`, which only a hook is given. Calling it overwrites the context of the
  // import that it came with, so it is kept from the first import that has finished.
  if (ports.resolving.port.listenerCount('message') === 0) {
    answerCalls(ports.resolving, ([path, parentURL]: [string, string]) =>
      runAsync(resolveReal(path, { conditions, importAttributes: {}, parentURL }, next)).then(
        ({ url }) => url,
        () => undefined,
      ),
    );
    ports.resolving.port.unref();
  }
  return resolved;
};

export const load: LoadHook = (url, context, next) => {
  // Only a load that comes through another tool's `registerHooks` has conditions.
  if (HOOKS_SEE_REQUIRE && 'conditions' in context) blockingLoads.add(url);
  return runAsync(hooks.load(url, context, next)).finally(() => blockingLoads.delete(url));
};
