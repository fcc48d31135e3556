// Lookups remember the epoch in which they last found nothing in their way, so a change needs no list
// of who is affected: it starts a new epoch, and each lookup checks again on its next read.
export let epoch = 0;

/** Stays false until our own API patches or mocks something. */
export let used = false;

export function changed(): void {
  epoch++;
}

export function changedByApi(): void {
  used = true;
  epoch++;
}
