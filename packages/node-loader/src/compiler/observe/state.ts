// Whether Babel is at work, and so whether a read is one of its inputs.
let isRunning = false;
let isNoting = false;

export const isCompiling = (): boolean => isRunning;

export function whileCompiling<Result>(work: () => Result): Result {
  const wasRunning = isRunning;
  isRunning = true;
  try {
    return work();
  } finally {
    isRunning = wasRunning;
  }
}

/** Runs `note` only for Babel's reads: not for the tests', through a watcher that they kept, nor for our own. */
export function whenObserving(note: () => void): void {
  if (!isRunning || isNoting) return;
  isNoting = true;
  try {
    note();
  } finally {
    isNoting = false;
  }
}
