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
}

const NAMES = ['include', 'exclude', 'unusedMocks'];

function reject(problem: string): never {
  throw codedError('PLUGIN_OPTION', problem);
}

// Not instanceof: a config may come from another realm.
const isPattern = (value: unknown): boolean =>
  (typeof value === 'string' && value !== '') || Object.prototype.toString.call(value) === '[object RegExp]';

export function checkOptions(options: Options): void {
  for (const name of Object.keys(options)) {
    if (NAMES.includes(name)) continue;
    const guess = nearest(name, NAMES);
    const hint = guess ? ` Did you mean "${guess}"?` : '';
    reject(`Liveseam's plugin has no option "${name}".${hint} Its options are ${NAMES.join(', ')}.`);
  }
  for (const name of ['include', 'exclude'] as const) {
    if (![options[name] ?? []].flat().every(isPattern)) {
      reject(`Liveseam's "${name}" option must be a path, a glob, a RegExp or a list of these.`);
    }
  }
  if (!['warn', 'error', 'off', undefined].includes(options.unusedMocks)) {
    reject(`Liveseam's "unusedMocks" option must be "warn", "error" or "off".`);
  }
}
