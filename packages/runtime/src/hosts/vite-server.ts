// The runtime's line to Vite's server, and what it has learnt from there.
import { type ExportList, type Outline, remember } from '@liveseam/protocol';
import type { Loaded } from '../host';
import { type Facts, MESSAGE_URL, type Order, type Question } from './vite-protocol';

/** What only a module that Vite has processed can give us. */
export interface Connection {
  load(url: string): Promise<unknown>;
  afterAll(callback: () => void): void;
}

export let connection: Connection;

export function connect(given: Connection): void {
  connection ??= given;
}

export const known = {
  paths: new Map<string, Map<string, string | null>>(),
  outlines: new Map<string, Outline | null>(),
  exports: new Map<string, ExportList>(),
  manualMocks: new Map<string, string>(),
  neighbours: new Map<string, string[]>(),
  mockedByVitest: new Set<string>(),
};

export function learn(facts: Facts): void {
  for (const [file, specifier, id] of facts.paths ?? [])
    remember(known.paths, file, () => new Map()).set(specifier, id);
  for (const [id, outline] of facts.outlines ?? []) known.outlines.set(id, outline);
  for (const [id, list] of facts.exports ?? []) known.exports.set(id, list);
  for (const [id, mock] of facts.manualMocks ?? []) known.manualMocks.set(id, mock);
  for (const [specifier, paths] of facts.neighbours ?? []) known.neighbours.set(specifier, paths);
  for (const id of facts.mockedByVitest ?? []) known.mockedByVitest.add(id);
}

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
  const isKnown = id.startsWith('virtual:') || (lazy ? exploredLazily : known.outlines).has(id);
  if (!isKnown) await ask({ explore: { id }, lazy });
}
