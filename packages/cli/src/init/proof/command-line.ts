// Starts a runner as the project's script does, with its variables and wrappers, but with other arguments.
import { delimiter, join } from 'node:path';
import { plugAndPlayIn } from '../plug-and-play';
import { foldersUpFrom } from '../../source/paths';
import { binOf } from '../project';
import { disturbsProof, keepFlags, NODE_FLAGS_WITH_VALUE, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import { commandNameOf, expandVariables, textsOf, type Word } from '../scripts/shell';

export interface CommandLine {
  words: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** Where a command's package has another name. */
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
  // nyc stays, as its config may be what loads the compiler.
  const loading = /^(-i|--(require|nycrc-path))$/;
  return [
    ...programOf(cwd, command),
    ...keepFlags(readArguments(args, loading), (name) => loading.test(name)),
    ...[
      '--silent',
      '--check-coverage=false',
      '--all=false',
      '--cache=false',
      `--temp-dir=${join(scratch, 'nyc')}`,
    ],
  ];
}

function environmentOf({ cwd, variables }: Invocation): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env };
  // Under this one, `node --test` takes itself for a part of another run, and does nothing.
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
  const nodeFlags = keepFlags(readArguments(nodeArgs, NODE_FLAGS_WITH_VALUE), (name) => !disturbsProof(name));
  const started = node ? [...programOf(cwd, commandNameOf(node)), ...nodeFlags, program.at(-1)!] : program;
  const wrapping = wrappers.flatMap((words) => wrapperWords(cwd, words, scratch));
  // Only what was written in the script is expanded. The test's own path may have a folder such as `$id`.
  const written = new Set(textsOf([...invocation.args, ...launcher, ...wrappers.flat()]));
  const expand = (word: string): string => (written.has(word) ? expandVariables(word, env) : word);
  return { words: [...wrapping, ...started, ...args].map(expand), cwd, env };
}
