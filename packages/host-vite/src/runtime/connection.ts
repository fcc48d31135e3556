// The runtime's connection to Vitest and to Vite's server. It sends a message by importing a URL that holds it.
import { type Loaded, routing } from '@liveseam/runtime';
import { isRouted, type LoadRequest, type Question, type Transport } from '../messages';
import { pack, unpack } from '../packed';
import { ownUrl } from '../ids';
import type { Collector } from './vitest-worker';

/** The little of `vi.fn()` that we use. */
export interface VitestMock {
  (): void;
  mock: { invocationCallOrder: number[] };
  mockClear(): unknown;
  mockReset(): unknown;
}

/**
 * What the generated `connection` module hands us. The runtime is a prebuilt bundle, and cannot import through Vite.
 */
export interface Connection {
  load(url: string): Promise<unknown>;
  /** The optional ones came with Vitest 4.1. */
  vitest: {
    afterAll(callback: () => void): void;
    aroundAll?(hook: (run: () => Promise<void>) => Promise<void>): void;
    test: object;
    expect: object;
    chai: { expect: object; Assertion: { prototype: object } };
    TestRunner?: { getCurrentSuite(): Collector };
    vi: {
      fn(implementation: () => void): VitestMock;
      spyOn(object: object, key: string, accessType?: string): unknown;
      isFakeTimers(): boolean;
      dynamicImportSettled(): Promise<void>;
    } & Record<
      `${'restoreAll' | 'resetAll'}Mocks` | `unstubAll${'Globals' | 'Envs'}` | 'useRealTimers',
      () => void
    >;
  };
  /** Whether the user's own config says `clearMocks: true`: for all projects, or for those with these names. */
  wasAskedToClear: true | string[];
}

let connection: Connection;
const waiting: ((connection: Connection) => void)[] = [];

export function connect(given: Connection): void {
  connection ??= given;
  for (const callback of waiting.splice(0)) callback(connection);
}

/** Vite never sees a .cjs file, so one may use the API before any file has connected. */
export function whenConnected(callback: (connection: Connection) => void): void {
  if (connection) callback(connection);
  else waiting.push(callback);
}

export const afterTestFile = (callback: () => void): void => connection.vitest.afterAll(callback);

export const importUrl = (url: string): Promise<unknown> => connection.load(url);

/** A unique name for this realm. It does not use `crypto`, which each of Node's workers would have to load. */
export const realmName = [Math.random(), performance.timeOrigin, performance.now()]
  .join('')
  .replace(/\D/g, '');
let lastSerial = 0;

/** A long message is sent in parts, since Node's HTTP server accepts only 16 kB of headers, the URL included. */
const PART_LENGTH = 6000;

async function send(message: Question | LoadRequest): Promise<Loaded> {
  const name = `${realmName}-${++lastSerial}`;
  const text = pack(message);
  const count = Math.ceil(text.length / PART_LENGTH);
  let answer: unknown;
  for (let index = 0; index < count; index++) {
    const part = text.slice(index * PART_LENGTH, (index + 1) * PART_LENGTH);
    answer = await importUrl(`${ownUrl('message')}?name=${name}&index=${index}&count=${count}&part=${part}`);
  }
  return answer as Loaded;
}

export const askServer = async <Answer>(question: Question): Promise<Answer> =>
  unpack((await send(question)).exports as string);

export const throughServer: Transport = {
  explore: (id, lazy) => askServer({ explore: id, lazy }),
  // Messages may arrive out of order, so each carries all the routes and not just the changes.
  deliver: (context, load) =>
    send({ realm: realmName, load, routes: isRouted(load) ? routing.routesFor(context, true) : [] }),
  forgetCopies() {},
};

let current: Transport = throughServer;

export const transport = (): Transport => current;
export const useTransport = (given: Transport): void => void (current = given);
