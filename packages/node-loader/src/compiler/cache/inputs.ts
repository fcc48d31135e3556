// What Babel, the config and the plugins have read in this process, and whether an earlier process's
// reads would still give the same answers. Plugins remember what they read, so a result depends on
// every read before it: the reads are saved as a chain of records, and a result names the last link.
import { listFolder, readFileSync, readText, realPathOf, statOf } from '../builtins';
import { brieflyMemoised } from '../memo';
import { fromPortable, toPortable } from '../project';
import { hash } from './hash';
import { load, save } from './store';

export type PathInput = 'content' | 'presence' | 'listing' | 'target';
export type InputKind = PathInput | 'env' | 'envNames';

interface InputRecord {
  previous: string;
  /** Fingerprints by `kind:subject`. */
  inputs: Record<string, string>;
}

/** The id of the empty chain. */
export const NO_INPUTS = '';
const ABSENT = '-';

const FINGERPRINTS: Record<InputKind, (subject: string) => string> = {
  content(path) {
    const text = readText(fromPortable(path));
    if (text === undefined) return ABSENT;
    // Decoding loses the bytes of a binary file.
    return hash(text.includes('\uFFFD') ? readFileSync(fromPortable(path), 'latin1') : text);
  },
  presence(path) {
    const stats = statOf(fromPortable(path));
    return stats ? (stats.isDirectory() ? 'folder' : 'file') : ABSENT;
  },
  listing: (path) => hash(listFolder(fromPortable(path))?.sort().join('/') ?? '/'),
  target(path) {
    const real = realPathOf(fromPortable(path));
    return real === undefined ? ABSENT : toPortable(real);
  },
  // Hashed, since caches are shared and variables hold secrets.
  env: (name) => (process.env[name] === undefined ? ABSENT : hash(process.env[name])),
  envNames: () => hash(Object.keys(process.env).sort().join('=')),
};

function fingerprint(input: string): string | undefined {
  const colon = input.indexOf(':');
  return FINGERPRINTS[input.slice(0, colon) as InputKind]?.(input.slice(colon + 1));
}

const seen = new Map<string, string | undefined>();
let unsaved: Record<string, string> = {};
let lastSaved = NO_INPUTS;
let isConsistent = true;

export function noteInput(kind: InputKind, subject: string, value = FINGERPRINTS[kind](subject)): void {
  const input = `${kind}:${subject}`;
  if (!seen.has(input)) {
    seen.set(input, value);
    unsaved[input] = value;
  } else if (seen.get(input) !== value) {
    // There is no telling which of the two values a plugin goes by from here on.
    isConsistent = false;
  }
}

export const notePath = (kind: PathInput, path: string, value?: string): void =>
  noteInput(kind, toPortable(path), value);

/** The id of everything read so far, or undefined if results must not be cached. */
export function saveInputs(): string | undefined {
  if (!isConsistent) return undefined;
  if (Object.keys(unsaved).length === 0) return lastSaved;
  const text = JSON.stringify({ previous: lastSaved, inputs: unsaved } satisfies InputRecord);
  const id = hash(text);
  if (!save(id, text)) return undefined;
  unsaved = {};
  return (lastSaved = id);
}

const currentFingerprint = brieflyMemoised(fingerprint);

interface Link {
  /** Undefined if the record is lost or one of its inputs has changed. */
  previous: string | undefined;
  /** Set once every earlier link is known to hold too. */
  holdsThroughout: boolean;
}

const checkLink = brieflyMemoised((id): Link => {
  const text = load(id);
  const record = text === undefined || hash(text) !== id ? undefined : (JSON.parse(text) as InputRecord);
  const holds =
    record && Object.keys(record.inputs).every((key) => currentFingerprint(key) === record.inputs[key]);
  return { previous: holds ? record.previous : undefined, holdsThroughout: false };
});

export function inputsHold(id: string): boolean {
  const walked: Link[] = [];
  for (let next = id; next !== NO_INPUTS;) {
    const link = checkLink(next);
    if (link.holdsThroughout) break;
    if (link.previous === undefined) return false;
    walked.push(link);
    next = link.previous;
  }
  for (const link of walked) link.holdsThroughout = true;
  return true;
}
