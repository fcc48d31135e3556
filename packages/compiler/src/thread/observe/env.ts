// Keeps this thread's environment variables equal to those of the tests, and notes each one that is read.
import { callersOf } from '@liveseam/protocol';
import { env } from '../../project/builtins';
import { namesFingerprint, variableFingerprint, type Variables } from '../../project/fingerprints';
import { noteInput, whenObserving } from './reads';

/**
 * Node and these packages read variables such as TERM only to decide how to log. Those differ between terminals and
 * machines, so noting them would invalidate the cache for nothing.
 */
const LOGGER =
  /^node:|[\\/]node_modules[\\/](debug|obug|supports-color|picocolors|chalk)[\\/]|[\\/]code-frame[\\/]/;

/** The variables that something other than a logger has read. */
const relevant = new Set<string>();
/** The variables that a config has set, as dotenv does. Their values follow from the config's other inputs. */
const assigned = new Set<string>();
let testsEnv: Variables = { ...env };

/** `trap` is the proxy's trap that is running now. */
function isReadByLogger(trap: object): boolean {
  // A built-in such as `Object.keys` has no file name, or under Bun the name "[native code]".
  const files = callersOf(trap, 3).map((frame) => frame.getFileName());
  return LOGGER.test(files.find((file) => file && file !== '[native code]') ?? '');
}

/** Makes a trap that notes the variable, and then reads it with one of the functions of `Reflect`. */
function notingTrap<Result>(read: (target: object, name: string | symbol) => Result): typeof read {
  return function trap(target, name) {
    whenObserving(() => {
      if (typeof name !== 'string' || assigned.has(name)) return;
      if (!relevant.has(name) && isReadByLogger(trap)) return;
      relevant.add(name);
      // The value that counts is the tests', since that is what a later run will compare with.
      noteInput(`env:${name}`, variableFingerprint(testsEnv, name));
    });
    return read(target, name);
  };
}

export function watchEnv(): void {
  process.env = new Proxy(env, {
    get: notingTrap(Reflect.get),
    has: notingTrap(Reflect.has),
    getOwnPropertyDescriptor: notingTrap(Reflect.getOwnPropertyDescriptor),
    set(target, name, value) {
      whenObserving(() => assigned.add(String(name)));
      return Reflect.set(target, name, value);
    },
    ownKeys: function trap(target) {
      whenObserving(() => isReadByLogger(trap) || noteInput('envNames:', namesFingerprint(testsEnv)));
      return Reflect.ownKeys(target);
    },
  });
}

/** Copies what the tests have changed since the last job, except for the variables that the config has set itself. */
export function mirrorEnv(next: Variables): void {
  for (const name of new Set([...Object.keys(testsEnv), ...Object.keys(next)])) {
    if (assigned.has(name) || next[name] === testsEnv[name]) continue;
    if (next[name] === undefined) delete env[name];
    else env[name] = next[name];
  }
  testsEnv = next;
}
