// A cached result is valid only while its inputs are unchanged, but nothing declares what a Babel config or plugin
// depends on. So the other files of this folder watch what they read as they run, and this one keeps the record.
import { type ConfigScope, isCoveredBy } from '../../project/config-scope';
import { fingerprintOf, type PathInput, type Reads } from '../../project/fingerprints';
import { toPortable } from '../../project/project';

/** The first fingerprint of each input that this thread has read. */
const seen = new Map<string, string>();
let unreported: Record<string, string> = {};
let isConsistent = true;

/** Set while Babel works on a file. Reads at any other time are no inputs. */
let current: { file: string; scope: ConfigScope | undefined } | undefined;
let isNoting = false;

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

/** Gives the inputs that are new since the last call. `ofChild` are those of a process that has done a job for us. */
export function takeReads(ofChild?: Reads): Reads {
  for (const [input, fingerprint] of Object.entries(ofChild?.fingerprints ?? {}))
    noteInput(input, fingerprint);
  isConsistent &&= ofChild?.isConsistent ?? true;
  const fingerprints = unreported;
  unreported = {};
  return { fingerprints, isConsistent };
}

/** Runs Babel's work on a file, and notes what it reads. `scope` is left out where no config is used. */
export function observe<Result>(file: string, scope: ConfigScope | undefined, work: () => Result): Result {
  // The config files are noted as they were when the cache key was made, in case they change before Babel reads them.
  for (const [path, content] of scope?.files ?? []) notePath('content', path, content);
  current = { file, scope };
  try {
    return work();
  } finally {
    current = undefined;
  }
}

/** The key already covers the file that is being compiled, and which config files exist around it. */
export const isInCacheKey = (kind: PathInput, path: string): boolean =>
  path === current?.file || (kind === 'presence' && !!current?.scope && isCoveredBy(current.scope, path));

/** Runs `note` only while Babel works. Noting an input may itself read files, and those reads are not noted. */
export function whenObserving(note: () => void): void {
  if (!current || isNoting) return;
  isNoting = true;
  try {
    note();
  } finally {
    isNoting = false;
  }
}
