import { codedError } from './errors';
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

const NAMES = ['include', 'exclude', 'unusedMocks', 'internals', 'autoRestore'];

function reject(problem: string): never {
  throw codedError('PLUGIN_OPTION', problem);
}

// Not instanceof: a config may come from another realm.
const isRegExp = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object RegExp]';

const isPattern = (value: unknown): boolean => (typeof value === 'string' && value !== '') || isRegExp(value);

/** `owner` tells the user where the options stand. */
export function checkOptions(options: PluginOptions, owner: string, names = NAMES): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    reject(`${owner} takes an object of options: ${names.join(', ')}.`);
  for (const name of Object.keys(options)) {
    if (names.includes(name)) continue;
    if (name === 'enabled')
      reject(`${owner} cannot have the option "enabled". Give it to "liveseam/babel" or "liveseam/vite".`);
    const guess = nearest(name, names);
    const hint = guess ? ` Did you mean "${guess}"?` : '';
    reject(`${owner} has no option "${name}".${hint} Its options are ${names.join(', ')}.`);
  }
  for (const name of ['include', 'exclude'] as const) {
    if (![options[name] ?? []].flat().every(isPattern)) {
      reject(
        `${owner} has a wrong value: the "${name}" option must be a path, a glob, a RegExp or a list of these.`,
      );
    }
  }
  if (typeof options.internals !== 'boolean' && ![options.internals ?? []].flat().every(isPattern)) {
    reject(
      `${owner} has a wrong value: the "internals" option must be true, a path, a glob, a RegExp or a list of these.`,
    );
  }
  for (const name of ['autoRestore', 'enabled'] as const) {
    if (![true, false, undefined].includes(options[name]))
      reject(`${owner} has a wrong value: the "${name}" option must be true or false.`);
  }
  if (!['warn', 'error', 'off', undefined].includes(options.unusedMocks)) {
    reject(`${owner} has a wrong value: the "unusedMocks" option must be "warn", "error" or "off".`);
  }
}

export const checkPluginOptions = (options: PluginOptions): void =>
  checkOptions(options, "Liveseam's plugin", [...NAMES, 'enabled']);

/** Options as JSON, which has no RegExp. */
export const encodeOptions = (options: object): string =>
  JSON.stringify(options, (_, value: RegExp) =>
    isRegExp(value) ? { source: value.source, flags: value.flags } : value,
  );

export const decodeOptions = <More>(text: string): Options & More =>
  JSON.parse(text, (_, value: { source?: string; flags?: string } | null) =>
    value?.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as Options & More;
