// Wakes sleeping lookups. A lookup sleeps once it has found that no mock or patch applies to it. Every change wakes all
// of them, and each looks again on its next read, so nothing needs to know which lookups a change affects.

type Sleeper = { wake(): void };

const sleepers: Sleeper[] = [];
/** A `require` inside a function makes new lookups on each call. Waking all at this count lets old ones be freed. */
const MOST_SLEEPERS = 50_000;

let isApiUsed = false;
let isAnythingPatched = false;

/** False until Liveseam's own API patches or mocks something. */
export const wasApiUsed = (): boolean => isApiUsed;

/** The same, but an assignment to a namespace counts too, such as another library's spy. */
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
