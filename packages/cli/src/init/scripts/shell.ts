// Splits a script of package.json into commands and words, and keeps where each word stands. Nothing is run.

export interface Word {
  /** Without its quotes. */
  text: string;
  /** The script that it is written in, and its place there. */
  script: string;
  start: number;
  end: number;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
const SUBSTITUTION = String.raw`\$\((?:[^()]|\([^()]*\))*\)|\x60[^\x60]*\x60`;
const WORD = String.raw`(?:${QUOTED}|${SUBSTITUTION}|\\.|[^\s&|;()<>])+`;
const TOKEN = new RegExp(
  String.raw`(?<redirection>\d*[<>]+&?\s*${WORD})|(?<separator>[&|;()\n]+)|(?<comment>#.*)|${WORD}`,
  'g',
);

/** A backslash before anything else stays, as it is then part of a Windows path. */
const unquoted = (word: string): string =>
  word.replace(new RegExp(String.raw`${QUOTED}|\\["' ]`, 'g'), (part) => {
    if (part[0] === '\\') return part.slice(1);
    return part[0] === '"' ? part.slice(1, -1).replace(/\\(["\\$])/g, '$1') : part.slice(1, -1);
  });

/** `offset` is where `source` starts in the script, for a command that is given to another one in quotes. */
export function commandsOf(script: string, source: string, offset = 0): Word[][] {
  const commands: Word[][] = [[]];
  for (const { 0: token, index, groups } of source.matchAll(TOKEN)) {
    const start = offset + index;
    if (groups!.separator) commands.push([]);
    else if (!groups!.redirection && !groups!.comment)
      commands.at(-1)!.push({ text: unquoted(token), script, start, end: start + token.length });
  }
  return commands.filter((words) => words.length > 0);
}

export const textsOf = (words: Word[]): string[] => words.map(({ text }) => text);

/** `$NAME`, `${NAME}` and `${NAME:-fallback}`. */
export const expandVariables = (text: string, env: NodeJS.ProcessEnv): string =>
  text.replace(
    /\$(?:(\w+)|\{(\w+)(?::?-([^}]*))?\})/g,
    (_, bare: string | undefined, braced: string, fallback = '') => env[bare ?? braced] || fallback,
  );

/** The command that a word starts: `jest` for `./node_modules/.bin/jest`, `jest.cmd` and `$(yarn bin jest)`. */
export function commandNameOf({ text }: Word): string {
  const path = text.replace(/^\$\((?:\w+ bin|which) (\S+)\)$/, '$1');
  const owner = /node_modules[\\/](?:@\w+[\\/])?(\w[\w-]*)[\\/](?!.*_mocha)/.exec(path)?.[1];
  return (
    owner?.replace(/^jest-cli$/, 'jest') ??
    path.replace(/^.*[\\/]/, '').replace(/(\.(cmd|exe|[cm]?js)|@[^@]*)$/, '')
  );
}
