// Reads the arguments of a command in a script.
import type { Word } from './shell';

export interface Flag {
  name: string;
  value?: string;
  /** As written: one word, or the name and its value. */
  words: Word[];
}

export interface Arguments {
  flags: Flag[];
  /** Also holds the values of flags that are not known to take one. */
  others: Word[];
}

/** `takesValue` matches the names of the flags whose value may be the next word. */
export function readArguments(words: Word[], takesValue: RegExp): Arguments {
  const result: Arguments = { flags: [], others: [] };
  for (let index = 0; index < words.length; index++) {
    const word = words[index]!;
    const [, name, value] = /^(--?[a-z][^=]*)(?:=([^]*))?$/i.exec(word.text) ?? [];
    const next = words[index + 1];
    if (!name) {
      if (word.text !== '--') result.others.push(word);
    } else if (value === undefined && next && takesValue.test(name))
      result.flags.push({ name, value: words[++index]!.text, words: [word, next] });
    else result.flags.push({ name, value, words: [word] });
  }
  return result;
}

export const findFlag = ({ flags }: Arguments, name: RegExp): Flag | undefined =>
  flags.findLast((flag) => name.test(flag.name));

/** The flags for which `isKept` holds, as they were written. */
export const keepFlags = ({ flags }: Arguments, isKept: (name: string) => boolean): string[] =>
  flags.filter(({ name }) => isKept(name)).flatMap(({ words }) => words.map(({ text }) => text));

export const NODE_FLAGS_WITH_VALUE =
  /^(-[rCep]|--(require|import|(experimental-)?loader|conditions|env-file(-if-exists)?|disable-warning|eval|print|tsconfig|watch-path|unhandled-rejections|experimental-(config-file|default-type|specifier-resolution|test-isolation)|test-(reporter|reporter-destination|(name|skip)-pattern|concurrency|timeout|shard|isolation|global-setup|coverage-\w+)))$/;

/** These would make the proof wait, measure coverage, write reports or leave its test out. */
export const disturbsProof = (nodeFlag: string): boolean =>
  /^--(watch|inspect|debug|(experimental-)?test-(coverage|reporter|only|shard|name|skip|rerun|update))/.test(
    nodeFlag,
  );
