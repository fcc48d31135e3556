// Names what cannot be put back, with the test file that left it. Each thing is named once in a worker.
import { failure, host } from '@liveseam/runtime';

const MOST_NAMED = 5;

const named = new Set<string>();

export function warnOfState(file: string, things: string[]): void {
  const names = things.filter((name) => !named.has(name) && named.add(name));
  if (names.length === 0) return;
  const more = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : [];
  const problem = `${file} has left what cannot be put back: ${[...names.slice(0, MOST_NAMED), ...more].join('; ')}.`;
  const remedy = 'Later files in its worker may differ. Run this file in a project with "isolate: true".';
  host().system.warn(failure('STATE_LEFT', `${problem} ${remedy}`).message);
}
