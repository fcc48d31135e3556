// Notes the environment variables that are read.
import { noteInput } from '../cache/inputs';
import { whenObserving } from './state';

// These read variables that differ between terminals and machines, only to decide how to log.
const BYSTANDER =
  /^node:|[\\/]node_modules[\\/](debug|obug|supports-color|picocolors|chalk)[\\/]|[\\/]code-frame[\\/]/;

const relevant = new Set<string>();
const assigned = new Set<string>();

function isReadByBystander(trap: (...parameters: never[]) => unknown): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = 3;
    Error.captureStackTrace(trace, trap);
    // Built-ins such as Object.keys have no file.
    const files = Array.isArray(trace.stack) ? trace.stack.map((frame) => frame.getFileName()) : [];
    return BYSTANDER.test(files.find(Boolean) ?? '');
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function noteVariable(name: string | symbol, trap: (...parameters: never[]) => unknown): void {
  whenObserving(() => {
    if (typeof name !== 'string' || assigned.has(name)) return;
    if (!relevant.has(name) && isReadByBystander(trap)) return;
    relevant.add(name);
    noteInput('env', name);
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
    whenObserving(() => isReadByBystander(traps.ownKeys) || noteInput('envNames', ''));
    return Reflect.ownKeys(env);
  },
};

/** Returns the function that stops watching. */
export function watchEnv(): () => void {
  const { env } = process;
  process.env = new Proxy(env, traps);
  return () => {
    process.env = env;
  };
}
