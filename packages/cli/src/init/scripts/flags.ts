// Reads the arguments of a command in a script. A list of flags is a string of their names, without dashes: 'c config'.
import { parseArgs } from 'node:util';
import { textsOf, type Word } from './shell';

export interface Flag {
  name: string;
  value?: string;
  /** Whether it is one of the flags that are known to take a value. */
  isKnown: boolean;
  /** As written: one word, or the name and its value. */
  words: Word[];
}

export interface Arguments {
  flags: Flag[];
  /** The positional arguments. They include the value of a flag that is not known to take one. */
  others: Word[];
}

export function readArguments(words: Word[], valueFlags: string): Arguments {
  const options = Object.fromEntries(
    valueFlags.split(' ').map((name) => [name, { type: 'string' as const }]),
  );
  const { tokens } = parseArgs({ args: textsOf(words), options, strict: false, tokens: true });
  const flags = tokens
    .filter((token) => token.kind === 'option')
    .map(({ name, value, index, inlineValue }) => ({
      name,
      // Runners read `-c=file` as `-c file`.
      value: value?.replace(/^=/, ''),
      isKnown: Object.hasOwn(options, name),
      words: words.slice(index, index + (inlineValue === false ? 2 : 1)),
    }));
  return { flags, others: tokens.flatMap(({ kind, index }) => (kind === 'positional' ? words[index]! : [])) };
}

export const findFlag = ({ flags }: Arguments, names: string): Flag | undefined =>
  flags.findLast(({ name }) => names.split(' ').includes(name));

/** These would make the proof wait, measure coverage, write reports or leave its test out. */
const DISTURBS =
  /^(watch|inspect|debug|(experimental-)?test-(coverage|reporter|only|shard|name|skip|rerun|update))/;

/** The flags that the proof passes on, as written: those known to take a value, and those that `keeps` picks. */
export function flagsForProof({ flags }: Arguments, keeps?: (name: string) => boolean): string[] {
  const kept = flags.filter(({ name, isKnown }) => (isKnown || keeps?.(name)) && !DISTURBS.test(name));
  // The flags of a group such as `-RW` share one word.
  return textsOf([...new Set(kept.flatMap(({ words }) => words))]);
}

export const NODE_VALUE_FLAGS =
  'r C e p require import loader experimental-loader conditions env-file env-file-if-exists disable-warning eval ' +
  'print tsconfig watch-path unhandled-rejections experimental-config-file experimental-default-type test-shard ' +
  'experimental-specifier-resolution experimental-test-isolation test-reporter test-reporter-destination ' +
  'test-name-pattern test-skip-pattern test-concurrency test-timeout test-isolation test-global-setup ' +
  'test-coverage-include test-coverage-exclude test-coverage-lines test-coverage-branches test-coverage-functions';
