// What Babel, the config and the plugins have read in this thread.
import { fingerprintOf, type PathInput, type Reads } from '../../project/fingerprints';
import { toPortable } from '../../project/project';

const seen = new Map<string, string>();
let unreported: Record<string, string> = {};
let isConsistent = true;

export function noteInput(input: string, fingerprint = fingerprintOf(input)): void {
  if (!seen.has(input)) {
    seen.set(input, fingerprint);
    unreported[input] = fingerprint;
  } else if (seen.get(input) !== fingerprint) {
    isConsistent = false;
  }
}

export const notePath = (kind: PathInput, path: string, fingerprint?: string): void =>
  noteInput(`${kind}:${toPortable(path)}`, fingerprint);

export function takeReads(): Reads {
  const fingerprints = unreported;
  unreported = {};
  return { fingerprints, isConsistent };
}

/** Counts another process's reads among this thread's, and takes all. */
export function mergeReads(other: Reads): Reads {
  for (const [input, fingerprint] of Object.entries(other.fingerprints)) noteInput(input, fingerprint);
  isConsistent &&= other.isConsistent;
  return takeReads();
}
