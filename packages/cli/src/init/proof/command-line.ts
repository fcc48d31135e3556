// Starts a runner as the project's script does, with its variables and wrappers, but with other arguments.
import { delimiter, join } from 'node:path';
import { plugAndPlayIn } from '../plug-and-play';
import { foldersUpFrom } from '../../source/paths';
import { binOf } from '../project';
import { flagsForProof, NODE_VALUE_FLAGS, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import { commandNameOf, expandVariables, textsOf, type Word } from '../scripts/shell';

export interface CommandLine {
  words: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** The commands whose package has another name. */
const PACKAGES = new Map([
  ['_mocha', 'mocha'],
  ['babel-node', '@babel/node'],
  ['dotenv', 'dotenv-cli'],
  ['dotenv-flow', 'dotenv-flow-cli'],
  ['dotenvx', '@dotenvx/dotenvx'],
  ['playwright', '@playwright/test'],
  ['vue-cli-service', '@vue/cli-service'],
]);

/** `bunx --bun` and `deno run` start this command without Node. */
const OWN_RUNTIME = ['bun', 'deno'].find((name) => name in process.versions) ?? 'node';

function programOf(cwd: string, command: string): string[] {
  if (/^(node|bun|deno)$/.test(command)) return [command === OWN_RUNTIME ? process.execPath : command];
  const script = binOf(cwd, PACKAGES.get(command) ?? command, command);
  return script ? [...programOf(cwd, 'node'), script] : [command];
}

function wrapperWords(cwd: string, [word, ...args]: Word[], scratch: string): string[] {
  const command = commandNameOf(word!);
  if (command !== 'nyc') return [...programOf(cwd, command), ...textsOf(args)];
  // nyc still runs, without its reports, since its config may be what loads the compiler.
  const loading = flagsForProof(readArguments(args, 'i require nycrc-path'));
  const quiet = ['--silent', '--check-coverage=false', '--all=false', '--cache=false'];
  return [...programOf(cwd, command), ...loading, ...quiet, `--temp-dir=${join(scratch, 'nyc')}`];
}

function environmentOf({ cwd, variables }: Invocation): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env };
  // With this variable set, `node --test` takes itself for a part of another run, and does nothing.
  delete env.NODE_TEST_CONTEXT;
  for (const { text } of variables) {
    const equals = text.indexOf('=');
    env[text.slice(0, equals)] = expandVariables(text.slice(equals + 1), env);
  }
  const folders = foldersUpFrom(cwd);
  const path = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  env[path] = [...folders.map((folder) => join(folder, 'node_modules', '.bin')), env[path]].join(delimiter);
  const plugAndPlay = plugAndPlayIn(folders);
  if (plugAndPlay && !env.NODE_OPTIONS?.includes('.pnp.cjs'))
    env.NODE_OPTIONS = `${plugAndPlay.nodeOptions} ${env.NODE_OPTIONS ?? ''}`;
  return env;
}

export function commandLineOf(invocation: Invocation, args: string[], scratch: string): CommandLine {
  const { cwd, command, launcher, wrappers } = invocation;
  const env = environmentOf(invocation);
  const program = programOf(cwd, command);
  const [node, ...nodeArgs] = launcher;
  const nodeFlags = flagsForProof(readArguments(nodeArgs, NODE_VALUE_FLAGS), () => true);
  const started = node ? [...programOf(cwd, commandNameOf(node)), ...nodeFlags, program.at(-1)!] : program;
  const wrapping = wrappers.flatMap((words) => wrapperWords(cwd, words, scratch));
  // Only what was written in the script is expanded. The test's own path may have a folder such as `$id`.
  const written = new Set(textsOf([...invocation.args, ...launcher, ...wrappers.flat()]));
  const expand = (word: string): string => (written.has(word) ? expandVariables(word, env) : word);
  return { words: [...wrapping, ...started, ...args].map(expand), cwd, env };
}
