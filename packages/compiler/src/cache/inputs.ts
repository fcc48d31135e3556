// Saves which files and variables Babel's thread has read, and tells whether those of an earlier run are unchanged.
// A plugin may remember what it read for an earlier file, so a result depends on every read before it. The reads are
// therefore saved as a chain of records, each naming the one before, and a cached result names the last record.
import { fingerprintOf, isVariable, type Reads } from '../project/fingerprints';
import { hash } from '../project/hash';
import { brieflyMemoised, forgetBriefMemos } from '../project/memo';
import { load, save } from './store';

interface InputRecord {
  previous: string;
  /** Fingerprints by input. */
  inputs: Record<string, string>;
}

/** The id of the empty chain. */
export const NO_INPUTS = '';

/** A result of Babel's, and what it depends on. */
export interface Learnt<Result> {
  result: Result;
  inputs: InputChain;
}

/** The last known fingerprint of each environment variable that a result in use depends on. */
const watchedVariables = new Map<string, string>();

/** A test can change a variable between two imports, which is sooner than a brief memo would expire. */
export function noticeChangedVariables(): void {
  watchedVariables.forEach((known, input) => {
    const fingerprint = fingerprintOf(input);
    if (fingerprint === known) return;
    watchedVariables.set(input, fingerprint);
    forgetBriefMemos();
  });
}

function watch(variable: string, fingerprint: string): void {
  if (!watchedVariables.has(variable)) watchedVariables.set(variable, fingerprint);
}

/** All that one thread has read. */
export class InputChain {
  private readonly variables = new Map<string, string>();
  private unsaved: Record<string, string> = {};
  private lastSaved = NO_INPUTS;
  private isConsistent = true;

  add({ fingerprints, isConsistent }: Reads): void {
    Object.assign(this.unsaved, fingerprints);
    this.isConsistent &&= isConsistent;
    for (const [input, fingerprint] of Object.entries(fingerprints)) {
      if (!isVariable(input)) continue;
      this.variables.set(input, fingerprint);
      watch(input, fingerprint);
    }
  }

  /** Whether the environment variables that were read still have the same values. */
  variablesHold(): boolean {
    return [...this.variables].every(([input, fingerprint]) => fingerprintOf(input) === fingerprint);
  }

  /** Gives the chain's id, or undefined if results must not be cached. */
  save(): string | undefined {
    if (!this.isConsistent) return undefined;
    if (Object.keys(this.unsaved).length === 0) return this.lastSaved;
    const text = JSON.stringify({ previous: this.lastSaved, inputs: this.unsaved } satisfies InputRecord);
    const id = hash(text);
    if (!save(id, text)) return undefined;
    this.unsaved = {};
    return (this.lastSaved = id);
  }
}

const currentFingerprint = brieflyMemoised((input) => {
  const fingerprint = fingerprintOf(input);
  if (isVariable(input)) watch(input, fingerprint);
  return fingerprint;
});

interface CheckedRecord {
  /** Undefined if the record is lost or one of its inputs has changed. */
  previous: string | undefined;
  /** Set once every earlier record is known to be unchanged too, so that the next walk can stop here. */
  holdsThroughout: boolean;
}

const checkRecord = brieflyMemoised((id): CheckedRecord => {
  const text = load(id);
  const record = text === undefined || hash(text) !== id ? undefined : (JSON.parse(text) as InputRecord);
  const holds =
    record && Object.keys(record.inputs).every((key) => currentFingerprint(key) === record.inputs[key]);
  return { previous: holds ? record.previous : undefined, holdsThroughout: false };
});

/** Whether every input in this record, and in those before it, still has the fingerprint that was saved. */
export function inputsHold(id: string): boolean {
  const walked: CheckedRecord[] = [];
  for (let next = id; next !== NO_INPUTS;) {
    const record = checkRecord(next);
    if (record.holdsThroughout) break;
    if (record.previous === undefined) return false;
    walked.push(record);
    next = record.previous;
  }
  for (const record of walked) record.holdsThroughout = true;
  return true;
}
