// How the runtime gets its facts, and has its routes applied.
import { isVirtualId } from '@liveseam/protocol';
import type { Question, Transport } from '../messages';
import { knownOutline, learn } from './facts';
import { throughServer } from './server-line';

let current: Transport = throughServer;

export const transport = (): Transport => current;
export const useTransport = (given: Transport): void => void (current = given);

const exploredLazily = new Set<string>();

export async function ask(question: Question): Promise<void> {
  const facts = await current.ask(question);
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
