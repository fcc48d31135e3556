// Node's hooks thread. The runtime is on the main thread, at the other end of the ports.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Routes } from '@liveseam/routing/hooks';
import type { Questions } from '../messages';
import { BlockingRequires } from './blocking-requires';
import { HOOKS_SEE_REQUIRE } from './hook-style';
import { ModuleHooks, resolveReal } from './hooks';
import { startAnswering } from './resolve-across-threads';
import { runAsync } from './steps';

export type ToHooks =
  | { routes: Routes }
  | { actFor: string }
  | { answered: string; answer?: unknown; error?: unknown; code?: unknown }
  | { requireBegan: string }
  | { requireEnded: true };

export interface Ports {
  messages: MessagePort;
  questions: MessagePort;
  /** The entries that loaded while the main thread could not answer. */
  missed: MessagePort;
}

let ports: Ports;
const waiting = new Map<string, (answer: unknown, error: unknown) => void>();

const requires = new BlockingRequires();
/** The loads for which the main thread waits, and during which it answers nothing. */
const blockingLoads = new Set<string>();
const hooks = new ModuleHooks(ask);

function ask(question: keyof Questions, url: string, importerUrl?: string): Promise<unknown> | undefined {
  receiveAll();
  if (requires.includes(url) || blockingLoads.has(url)) {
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
  else if ('requireBegan' in message) requires.begin(message.requireBegan);
  else if ('requireEnded' in message) requires.end();
  else {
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
  // What was sent before this import began must count for it.
  receiveAll();
  const { conditions, parentURL: importer } = context;
  const resolved = await runAsync(hooks.resolve(specifier, context, next));
  requires.noteImport(importer, resolved.url);
  // Only a hook is given the rest of Node's chain. Calling `next` overwrites the importer of the import that it
  // came with, so it is borrowed from one that has finished.
  startAnswering(ports.questions, (path, parentURL) =>
    runAsync(resolveReal(path, { conditions, importAttributes: {}, parentURL }, next)),
  );
  return resolved;
};

export const load: LoadHook = (url, context, next) => {
  // Only a load that comes through another tool's `registerHooks` has conditions.
  if (HOOKS_SEE_REQUIRE && 'conditions' in context) blockingLoads.add(url);
  return runAsync(hooks.load(url, context, next)).finally(() => blockingLoads.delete(url));
};
