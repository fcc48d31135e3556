import { codedError, quote } from './errors';
import { nearest } from './nearest';

export type Pattern = string | RegExp;

export interface Options {
  /** Project files to compile (default: all), and packages to compile as well. */
  include?: Pattern | Pattern[];
  /** Files to leave alone (default: `node_modules`). */
  exclude?: Pattern | Pattern[];
  /** What to do about a test file's hoisted mock that nothing imported (default: `'warn'`). */
  unusedMocks?: 'warn' | 'error' | 'off';
  /** The files whose top-level names `internals()` can reach: `true` for all, or patterns as for `include`. */
  internals?: boolean | Pattern | Pattern[];
  /** Undo each patch and in-place mock when the test, the block or the file that made it ends. */
  autoRestore?: boolean;
}

/** The options of the Babel plugin and of the Vite plugin. */
export interface PluginOptions extends Options {
  /**
   * `true`: on, whatever the env. `false`: off. By default the plugin is on only where it is known to compile for
   * tests.
   */
  enabled?: boolean;
}

export interface ViteOptions extends PluginOptions {
  /** Vitest reuses its workers, and Liveseam has each test file start as if it were alone. */
  reuseWorkers?: boolean;
}

// `instanceof` would not do, because a config may come from another realm.
const isRegExp = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object RegExp]';
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
const arePatterns = (value: unknown): boolean =>
  [value ?? []].flat().every((each) => (typeof each === 'string' && each !== '') || isRegExp(each));

/** For each option: whether a value is allowed, and how an error describes the allowed values. */
const RULES: Record<keyof ViteOptions, [isAllowed: (value: unknown) => boolean, allowed: string]> = {
  include: [arePatterns, 'a path, a glob, a RegExp or a list of these'],
  exclude: [arePatterns, 'a path, a glob, a RegExp or a list of these'],
  unusedMocks: [(value) => ['warn', 'error', 'off'].includes(value as string), '"warn", "error" or "off"'],
  internals: [
    (value) => isBoolean(value) || arePatterns(value),
    'true, a path, a glob, a RegExp or a list of these',
  ],
  autoRestore: [isBoolean, 'true or false'],
  enabled: [isBoolean, 'true or false'],
  reuseWorkers: [isBoolean, 'true or false'],
};

/** The options that only a plugin may be given, with the plugins that take each. */
const PLUGINS_FOR: Record<string, string[]> = {
  enabled: ['liveseam/babel', 'liveseam/vite'],
  reuseWorkers: ['liveseam/vite'],
};

function reject(problem: string): never {
  throw codedError('PLUGIN_OPTION', problem);
}

/** `owner` starts each error, and says where the options were given. `plugin` is its name, if it is a plugin. */
export function checkOptions(options: ViteOptions, owner: string, plugin = ''): void {
  const names = Object.keys(RULES).filter((name) => PLUGINS_FOR[name]?.includes(plugin) ?? true);
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    reject(`${owner} takes an object of options: ${names.join(', ')}.`);
  for (const name of Object.keys(options)) {
    if (names.includes(name)) continue;
    if (Object.hasOwn(PLUGINS_FOR, name))
      reject(
        `${owner} cannot have the option "${name}". Give it to ${PLUGINS_FOR[name]!.map(quote).join(' or ')}.`,
      );
    const guess = nearest(name, names);
    const hint = guess ? ` Did you mean "${guess}"?` : '';
    reject(`${owner} has no option "${name}".${hint} Its options are ${names.join(', ')}.`);
  }
  for (const [name, [isAllowed, allowed]] of Object.entries(RULES)) {
    const value = options[name as keyof ViteOptions];
    if (value !== undefined && !isAllowed(value))
      reject(`${owner} has a wrong value: the "${name}" option must be ${allowed}.`);
  }
}

export const checkPluginOptions = (options: ViteOptions, plugin: string): void =>
  checkOptions(options, "Liveseam's plugin", plugin);

/** Serialises options as JSON, with each RegExp as its source and flags. */
export const encodeOptions = (options: object): string =>
  JSON.stringify(options, (_, value: RegExp) =>
    isRegExp(value) ? { source: value.source, flags: value.flags } : value,
  );

export const decodeOptions = <More>(text: string): Options & More =>
  JSON.parse(text, (_, value: { source?: string; flags?: string } | null) =>
    value?.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as Options & More;

/** Whether a value of the `DEBUG` variable asks for our messages. */
export const asksForDebug = (setting = ''): boolean => /(^|[\s,])liveseam\b/.test(setting);
