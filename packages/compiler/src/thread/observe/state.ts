// Whether Babel is at work, and so whether a read is one of its inputs.
import type { PathInput } from '../../project/fingerprints';

/** Tells which reads the cache key covers already. */
type Exemption = (kind: PathInput, path: string) => boolean;

let exemption: Exemption | undefined;
let isNoting = false;

export function whileObserving<Result>(given: Exemption, work: () => Result): Result {
  exemption = given;
  try {
    return work();
  } finally {
    exemption = undefined;
  }
}

export const isExempt: Exemption = (kind, path) => exemption?.(kind, path) ?? false;

/** Runs `note` only for Babel's reads, and not for those that noting another one takes. */
export function whenObserving(note: () => void): void {
  if (!exemption || isNoting) return;
  isNoting = true;
  try {
    note();
  } finally {
    isNoting = false;
  }
}
