// A lookup that finds nothing in its way stops looking. So that a change needs no index of whom it
// affects, it wakes every such lookup, and each looks again on its next read.

interface Sleeper {
  wake(): void;
}

const sleepers: Sleeper[] = [];
/** A `require` inside a function makes new lookups for as long as it is called. */
const MOST_SLEEPERS = 50_000;

/** Stays false until our own API patches or mocks something. */
export let used = false;

/** Stays false until anything is patched or mocked, by whatever library. */
export let everPatched = false;

export function changed(): void {
  for (let sleeper; (sleeper = sleepers.pop());) sleeper.wake();
}

export function changedByApi(): void {
  used = true;
  changedByPatch();
}

export function changedByPatch(): void {
  everPatched = true;
  changed();
}

export function wakeOnChange(sleeper: Sleeper): void {
  if (sleepers.length >= MOST_SLEEPERS) changed();
  sleepers.push(sleeper);
}
