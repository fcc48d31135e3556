// The runtime's line to Vite's server.
import { isVirtualId } from '@liveseam/protocol';
import type { Loaded } from '@liveseam/runtime';
import type { Facts, Order, Question } from '../messages';
import { MESSAGE_URL } from '../urls';
import { knownOutline, learn } from './facts';
import type { Collector, Task } from './vitest-worker';

/** The little of `vi.fn()` that we use. */
export interface VitestMock {
  (): void;
  mock: { invocationCallOrder: number[] };
  mockClear(): unknown;
  mockReset(): unknown;
}

/** What only a module that Vite has processed can give us. */
export interface Connection {
  load(url: string): Promise<unknown>;
  /** The optional ones came with Vitest 4.1. */
  vitest: {
    afterAll(callback: () => void): void;
    aroundAll?(hook: (run: () => Promise<void>) => Promise<void>): void;
    aroundEach?(hook: (run: () => Promise<void>, context: { task: Task }) => Promise<void>): void;
    TestRunner?: { getCurrentSuite(): Collector };
    vi: { fn(implementation: () => void): VitestMock; spyOn(object: object, key: string): unknown };
  };
  /** Whether the user's own config says `clearMocks: true`. */
  wasAskedToClear: boolean;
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

// Taken now, before a test can spy on them.
const { stringify } = JSON;
const encode = btoa.bind(globalThis);

/** Many realms share one server. */
const realmName = crypto.getRandomValues(new Uint32Array(2)).join('');
let lastSerial = 0;
export const uniqueName = (): string => `${realmName}-${++lastSerial}`;

/** Node's HTTP server takes 16 kB of headers, the URL included. */
const PART_LENGTH = 6000;

export async function send(message: Question | Order): Promise<Loaded> {
  const name = uniqueName();
  // Vite decodes and reparses a URL on its way, which leaves only this alphabet unchanged.
  const ascii = stringify(message).replace(
    /[^ -~]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const text = encode(ascii).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  const count = Math.ceil(text.length / PART_LENGTH);
  let answer: unknown;
  for (let index = 0; index < count; index++) {
    const part = text.slice(index * PART_LENGTH, (index + 1) * PART_LENGTH);
    answer = await connection.load(`${MESSAGE_URL}?name=${name}&index=${index}&count=${count}&part=${part}`);
  }
  return answer as Loaded;
}

const exploredLazily = new Set<string>();

export async function ask(question: Question): Promise<void> {
  const facts = (await send(question)).exports as Facts;
  learn(facts);
  if (question.lazy) for (const [id] of facts.outlines ?? []) exploredLazily.add(id);
}

export async function explore(id: string, lazy: boolean): Promise<void> {
  const isKnown = isVirtualId(id) || (lazy ? exploredLazily.has(id) : knownOutline(id) !== undefined);
  if (!isKnown) await ask({ explore: { id }, lazy });
}

export async function explorePaths(specifiers: string[], from: string, virtual: boolean): Promise<void> {
  // First, since Vite refuses to compile a file with an import that leads nowhere.
  const mocked = { virtual };
  await Promise.all(specifiers.map((specifier) => ask({ explore: { specifier, from }, lazy: true, mocked })));
  await explore(from, true);
}
