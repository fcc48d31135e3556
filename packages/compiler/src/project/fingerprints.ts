// An input is something that Babel, a config or a plugin has read. It is written `kind:subject`, as in `env:NODE_ENV`
// or `content:babel.config.js`. Its fingerprint is a short text that changes whenever the read would give another
// answer.
import { env, listFolder, readFileSync, readText, realPathOf, statOf } from './builtins';
import { hash } from './hash';
import { fromPortable, toPortable } from './project';

/** A file's text, whether a path exists, the names in a folder, and where a symbolic link leads. */
export type PathInput = 'content' | 'presence' | 'listing' | 'target';
type InputKind = PathInput | 'env' | 'envNames';
export type Variables = Record<string, string | undefined>;

/** What was read since the last report. */
export interface Reads {
  fingerprints: Record<string, string>;
  /** False once an input has changed during the run. A plugin may use either value, so nothing more is cached. */
  isConsistent: boolean;
}

const ABSENT = '-';

/** The value is hashed, because caches are shared and variables hold secrets. */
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
    // UTF-8 decoding turns the bytes of a binary file into U+FFFD, and an edit to those would go unseen.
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
