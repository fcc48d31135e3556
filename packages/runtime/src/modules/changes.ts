// A lookup that finds nothing in its way stops looking. So that a change needs no index of whom it
// affects, it wakes every such lookup, and each looks again on its next read.

type Sleeper = { wake(): void };

const sleepers: Sleeper[] = [];
/** A `require` inside a function makes new lookups for as long as it is called. */
const MOST_SLEEPERS = 50_000;

let isApiUsed = false;
let isAnythingPatched = false;

/** False until our own API patches or mocks something. */
export const wasApiUsed = (): boolean => isApiUsed;

/** False until anything is patched or mocked, by whatever library. */
export const wasAnythingPatched = (): boolean => isAnythingPatched;

export function wakeLookups(): void {
  for (let sleeper; (sleeper = sleepers.pop());) sleeper.wake();
}

export function noteChangeByPatch(): void {
  isAnythingPatched = true;
  wakeLookups();
}

export function noteChangeByApi(): void {
  isApiUsed = true;
  noteChangeByPatch();
}

export function wakeOnChange(sleeper: Sleeper): void {
  if (sleepers.length >= MOST_SLEEPERS) wakeLookups();
  sleepers.push(sleeper);
}
