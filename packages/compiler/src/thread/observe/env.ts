// The thread's environment variables: a copy of the tests', of which each read is noted.
import { env } from '../../project/builtins';
import { namesFingerprint, variableFingerprint, type Variables } from '../../project/fingerprints';
import { noteInput } from './reads';
import { whenObserving } from './state';

// These read variables that differ between terminals and machines, only to decide how to log.
const BYSTANDER =
  /^node:|[\\/]node_modules[\\/](debug|obug|supports-color|picocolors|chalk)[\\/]|[\\/]code-frame[\\/]/;

const relevant = new Set<string>();
const assigned = new Set<string>();
let testsEnv: Variables = { ...env };

function isReadByBystander(trap: (...parameters: never[]) => unknown): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = 3;
    Error.captureStackTrace(trace, trap);
    // Built-ins such as Object.keys have no file, or under Bun this one.
    const files = Array.isArray(trace.stack) ? trace.stack.map((frame) => frame.getFileName()) : [];
    return BYSTANDER.test(files.find((file) => file && file !== '[native code]') ?? '');
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function noteVariable(name: string | symbol, trap: (...parameters: never[]) => unknown): void {
  whenObserving(() => {
    if (typeof name !== 'string' || assigned.has(name)) return;
    if (!relevant.has(name) && isReadByBystander(trap)) return;
    relevant.add(name);
    noteEnvRead(name);
  });
}

type Trap = 'get' | 'has' | 'set' | 'ownKeys' | 'getOwnPropertyDescriptor';

const traps: Required<Pick<ProxyHandler<NodeJS.ProcessEnv>, Trap>> = {
  get(env, name) {
    noteVariable(name, traps.get);
    return Reflect.get(env, name);
  },
  has(env, name) {
    noteVariable(name, traps.has);
    return Reflect.has(env, name);
  },
  getOwnPropertyDescriptor(env, name) {
    noteVariable(name, traps.getOwnPropertyDescriptor);
    return Reflect.getOwnPropertyDescriptor(env, name);
  },
  set(env, name, value) {
    // What a config assigns, as dotenv does, follows from its other inputs.
    whenObserving(() => assigned.add(String(name)));
    return Reflect.set(env, name, value);
  },
  ownKeys(env) {
    whenObserving(
      () => isReadByBystander(traps.ownKeys) || noteInput('envNames:', namesFingerprint(testsEnv)),
    );
    return Reflect.ownKeys(env);
  },
};

export function watchEnv(): void {
  process.env = new Proxy(env, traps);
}

/** Takes over what the tests have changed, but for the variables to which the config gave a value of its own. */
export function mirrorEnv(next: Variables): void {
  for (const name of new Set([...Object.keys(testsEnv), ...Object.keys(next)])) {
    if (assigned.has(name) || next[name] === testsEnv[name]) continue;
    if (next[name] === undefined) delete env[name];
    else env[name] = next[name];
  }
  testsEnv = next;
}

/** A variable counts as the tests have it, since that is what a later run compares. */
const noteEnvRead = (name: string): void => noteInput(`env:${name}`, variableFingerprint(testsEnv, name));
