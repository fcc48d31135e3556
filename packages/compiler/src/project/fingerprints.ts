// An input is something that Babel, a config or a plugin has read, written `kind:subject`. Its fingerprint is a short
// text that changes when reading it again would give another answer.
import { env, listFolder, readFileSync, readText, realPathOf, statOf } from './builtins';
import { hash } from './hash';
import { fromPortable, toPortable } from './project';

export type PathInput = 'content' | 'presence' | 'listing' | 'target';
type InputKind = PathInput | 'env' | 'envNames';
export type Variables = Record<string, string | undefined>;

/** What was read since the last report. */
export interface Reads {
  fingerprints: Record<string, string>;
  /** False once an input has been seen to change. There is no telling which value a plugin goes by after that. */
  isConsistent: boolean;
}

const ABSENT = '-';

/** Hashed, since caches are shared and variables hold secrets. */
export function variableFingerprint(variables: Variables, name: string): string {
  const value = variables[name];
  return value === undefined ? ABSENT : hash(value);
}

export const namesFingerprint = (variables: Variables): string =>
  hash(Object.keys(variables).sort().join('='));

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
  env: (name) => variableFingerprint(env, name),
  envNames: () => namesFingerprint(env),
};

export function fingerprintOf(input: string): string {
  const colon = input.indexOf(':');
  return FINGERPRINTS[input.slice(0, colon) as InputKind](input.slice(colon + 1));
}

export const isVariable = (input: string): boolean => input.startsWith('env');

/** Gives a function that tells whether the input has changed since the last call. It runs for every module. */
export function watchVariable(input: string): () => boolean {
  const name = input.startsWith('env:') ? input.slice('env:'.length) : undefined;
  const read = (): string | undefined => (name === undefined ? namesFingerprint(env) : env[name]);
  let known = read();
  return () => {
    const before = known;
    known = read();
    return known !== before;
  };
}
