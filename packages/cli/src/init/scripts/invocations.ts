// Follows a script through `npm run`, `&&`, variables and wrappers to the commands that it finally starts.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Project } from '../project';
import { NODE_VALUE_FLAGS, readArguments } from './flags';
import { commandNameOf, commandsOf, textsOf, type Word } from './shell';

export interface Invocation {
  /** Such as `jest` or `node`. */
  command: string;
  /** The word that names the command. A runner that no script starts has none. */
  word?: Word;
  /** The first word of its command line, before any wrapper. */
  head?: Word;
  args: Word[];
  /** Each is `NAME=value`. */
  variables: Word[];
  /** Wrappers that change what the tests see, such as dotenv and nyc, with their arguments. */
  wrappers: Word[][];
  /** `node` or `tsx` with its flags, where the script starts the runner's file with it. */
  launcher: Word[];
  cwd: string;
}

const MANAGERS = /^(npm|pnpm|yarn|run|nr|bun|deno|node)$/;
const WRAPPERS =
  /^(c8|nyc|istanbul|dotenv|dotenvx|env-cmd|dotenv-flow|xvfb-run|xvfb-maybe|npx|pnpx|bunx|time)$/;
const KEPT_WRAPPERS = /^(nyc|dotenv|dotenvx|env-cmd|dotenv-flow)$/;
/** These take whole commands in quotes, or names of scripts. */
const STARTERS = /^(concurrently|conc|npm-run-all2?|run-[sp]|glob|cross-env-shell|sh|bash|nodemon)$/;
const KEYWORDS = /^(if|then|else|do|exec|\{)$/;
/** With these flags, a package manager runs the script of another package. */
const ELSEWHERE = /^(-[wrFC]|--(workspaces?|recursive|filter|prefix|dir|cwd))(=|$)/;

const isAssignment = ({ text }: Word): boolean => /^[a-z_]\w*=/i.test(text);

export const bareInvocation = ({ root }: Project, command: string): Invocation => ({
  command,
  args: [],
  variables: [],
  wrappers: [],
  launcher: [],
  cwd: root,
});

/** `isRunner` matches the commands that are sought. In `c8 -r lcov mocha`, it shows where the arguments of c8 end. */
export function invocationsOf(project: Project, script: string, isRunner: RegExp): Invocation[] {
  const { scripts } = project;

  function inScript(name: string, outer: Invocation, extra: Word[], callers: string[]): Invocation[] {
    if (callers.includes(name)) return [];
    const commands = commandsOf(name, scripts.get(name)!);
    commands.at(-1)?.push(...extra.filter(({ text }) => text !== '--'));
    return inCommands(commands, outer, [...callers, name]);
  }

  function inScriptsLike(pattern: string, outer: Invocation, callers: string[]): Invocation[] {
    const names = [...scripts.keys()].filter((name) => new RegExp(pattern).test(name));
    return names.flatMap((name) => inScript(name, outer, [], callers));
  }

  function inCommands(commands: Word[][], outer: Invocation, callers: string[]): Invocation[] {
    let shell = outer;
    return commands.flatMap((words) => {
      const [{ text }, ...rest] = words as [Word, ...Word[]];
      if (text === 'cd' && rest[0]) shell = { ...shell, cwd: resolve(shell.cwd, rest[0].text) };
      else if (/^(export|set)$/i.test(text))
        shell = { ...shell, variables: [...shell.variables, ...rest.filter(isAssignment)] };
      else return inCommand(words, { ...shell, head: words[0] }, callers);
      return [];
    });
  }

  function inStarter(args: Word[], outer: Invocation, callers: string[]): Invocation[] {
    return args.flatMap((word) => {
      const [pattern = ''] = word.text.replace(/^(npm|pnpm|yarn|bun):/, '').split(' ');
      const parts = pattern.split(/\*+/).map((part) => part.replace(/\W/g, '\\$&'));
      const named = inScriptsLike(`^${parts.join('.*')}$`, outer, callers);
      if (named.length > 0) return named;
      // Offsets in a command that has escapes would not be those of the script, so such a command is not followed.
      const quotes = word.end - word.start - word.text.length;
      if (quotes !== 0 && quotes !== 2) return [];
      return inCommands(commandsOf(word.script, word.text, word.start + quotes / 2), outer, callers);
    });
  }

  function inManager(
    name: string,
    args: Word[],
    outer: Invocation,
    callers: string[],
  ): Invocation[] | undefined {
    const start = args.findIndex(({ text }) => !/^(-|(run|run-script|task|exec|x)$)/.test(text));
    const before = textsOf(args.slice(0, Math.max(start, 0)));
    const [target, ...extra] = start < 0 ? [] : args.slice(start);
    const saysRun = before.some((text) => /^(run|run-script|task|--run)$/.test(text));
    const isOwnCommand = name === 'node' || name === 'deno' || (name === 'bun' && target?.text === 'test');
    if (!target || (isOwnCommand && !saysRun)) return undefined;
    const own = name === 'npm' ? textsOf(args).join(' ').split(' -- ')[0]!.split(' ') : before;
    const isInOtherPackage = outer.cwd !== project.root && existsSync(join(outer.cwd, 'package.json'));
    if (isInOtherPackage || own.some((text) => ELSEWHERE.test(text))) return [];
    const [, pattern] = /^\/(.+)\/$/.exec(target.text) ?? [];
    if (name === 'pnpm' && pattern) return inScriptsLike(pattern, outer, callers);
    const script = name === 'npm' && target.text === 't' ? 'test' : target.text;
    const isScript = scripts.has(script) && !before.includes('exec') && !callers.includes(script);
    return isScript ? inScript(script, outer, extra, callers) : inCommand(args.slice(start), outer, callers);
  }

  function inCommand([word, ...args]: Word[], outer: Invocation, callers: string[]): Invocation[] {
    if (!word) return [];
    if (isAssignment(word))
      return inCommand(args, { ...outer, variables: [...outer.variables, word] }, callers);
    const command = commandNameOf(word);
    if (/^(cross-env|env)$/.test(command)) return inCommand(args, outer, callers);
    if (KEYWORDS.test(word.text)) return inCommand(args, { ...outer, head: args[0] }, callers);
    if (STARTERS.test(command)) return inStarter(args, outer, callers);
    if (WRAPPERS.test(command)) {
      const startsCommand = (each: Word): boolean =>
        [isRunner, MANAGERS, WRAPPERS, STARTERS, /^cross-env$/].some((names) =>
          names.test(commandNameOf(each)),
        );
      const start = args.findIndex(
        (each, index) =>
          startsCommand(each) && !/^(-[rp]|--(require|package))$/.test(args[index - 1]?.text ?? ''),
      );
      if (start < 0) return [];
      const wrappers = KEPT_WRAPPERS.test(command) ? [[word, ...args.slice(0, start)]] : [];
      return inCommand(args.slice(start), { ...outer, wrappers: [...outer.wrappers, ...wrappers] }, callers);
    }
    const managed = MANAGERS.test(command) ? inManager(command, args, outer, callers) : undefined;
    if (managed) return managed;
    const [file] = /^(node|tsx|ts-node|babel-node)$/.test(command)
      ? readArguments(args, NODE_VALUE_FLAGS).others
      : [];
    if (!file || !/node_modules|^\$\(/.test(file.text) || !isRunner.test(commandNameOf(file)))
      return [{ ...outer, command, word, args }];
    const start = args.indexOf(file);
    return inCommand(args.slice(start), { ...outer, launcher: [word, ...args.slice(0, start)] }, callers);
  }

  // After `cd build` or `cd $DIR`, the folder may not be there, and then neither is a config to edit.
  return inScript(script, bareInvocation(project, ''), [], []).filter(({ cwd }) => existsSync(cwd));
}
