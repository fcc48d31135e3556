// Saves what Babel's thread has read, and tells whether an earlier run's reads would still give the same answers.
// Plugins remember what they read, so a result depends on every read before it: the reads are saved as a chain of
// records, and a result names the last record.
import { remember } from '@liveseam/protocol';
import { fingerprintOf, isVariable, type Reads, watchVariable } from '../project/fingerprints';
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

/** The environment variables among the inputs of any result in use. Each watch tells if its variable has changed. */
const variableWatches = new Map<string, () => boolean>();

const keepWatching = (input: string): void =>
  void remember(variableWatches, input, () => watchVariable(input));

/** A test can change a variable between two imports, sooner than a memo would expire. */
export function noticeChangedVariables(): void {
  variableWatches.forEach((hasChanged) => hasChanged() && forgetBriefMemos());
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
      keepWatching(input);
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
  if (isVariable(input)) keepWatching(input);
  return fingerprintOf(input);
});

interface CheckedRecord {
  /** Undefined if the record is lost or one of its inputs has changed. */
  previous: string | undefined;
  /** Set once every earlier record is known to hold too. */
  holdsThroughout: boolean;
}

const checkRecord = brieflyMemoised((id): CheckedRecord => {
  const text = load(id);
  const record = text === undefined || hash(text) !== id ? undefined : (JSON.parse(text) as InputRecord);
  const holds =
    record && Object.keys(record.inputs).every((key) => currentFingerprint(key) === record.inputs[key]);
  return { previous: holds ? record.previous : undefined, holdsThroughout: false };
});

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
