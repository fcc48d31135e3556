// Mocked modules load ahead of all mocks, so one of them may already have used another.
import { quote } from '@liveseam/protocol';
import { entryFor, host, idOf, type Lookup, type Mock, rootContext } from '@liveseam/runtime';
import { unsupported } from './unsupported';

const lookups: Lookup[] = [];
const checked = new WeakSet<Mock>();

export function watchLookup(lookup: Lookup): Lookup {
  lookups.push(lookup);
  return lookup;
}

export function warnOfEarlyReads(id: string): void {
  const mock = entryFor(id, rootContext);
  if (!mock || mock.recipe.kind === 'real' || checked.has(mock)) return;
  checked.add(mock);
  const early = lookups.find(({ gaveReal, link }) => gaveReal && link.syntax !== 'own' && idOf(link) === id);
  if (!early) return;
  mock.used = true;
  const problem = `${early.link.importer.file} used the real ${quote(mock.specifier)} before ${mock.owner.file} could mock it.`;
  host().system.warn(unsupported(`${problem} A bundle loads the real modules first.`).message);
}
