// `npx liveseam`: picks the command, reads its arguments, and turns its result into an exit code.
import { parseArgs } from 'node:util';
import { quote, VERSION } from '@liveseam/protocol';
import { type Command, EXIT, type ExitCode, type Flags, Refusal } from './command';
import { CannotEdit } from './config/config-file';
import { init } from './init';
import { migrate } from './migrate';

const COMMANDS = new Map([
  ['init', init],
  ['migrate', migrate],
]);

const COMMON_FLAGS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const HELP = `Usage: liveseam <command> [options]

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(9)}${summary}`).join('\n')}

Run "liveseam <command> --help" for a command's options.`;

function print(text: string): ExitCode {
  console.log(text);
  return EXIT.done;
}

function readArguments(name: string, command: Command, args: string[]): { flags: Flags; paths: string[] } {
  try {
    const options = { ...command.flags, ...COMMON_FLAGS };
    const { values, positionals } = parseArgs({ args, options, allowPositionals: command.takesPaths });
    return { flags: values, paths: positionals };
  } catch (error) {
    const [problem] = (error as Error).message.split(/\.(\s|$)/);
    throw new Refusal(`${problem}. Run "liveseam ${name} --help" for the options.`);
  }
}

async function main([name, ...args]: string[]): Promise<ExitCode> {
  if (name === undefined) throw new Refusal(HELP);
  if (name === '--help' || name === '-h' || name === 'help') return print(HELP);
  if (name === '--version' || name === '-v') return print(VERSION);
  const command = COMMANDS.get(name);
  if (!command) throw new Refusal(`There is no command ${quote(name)}.\n\n${HELP}`);
  const { flags, paths } = readArguments(name, command, args);
  if (flags.help) return print(command.help);
  if (flags.version) return print(VERSION);
  return command.run(flags, paths);
}

// A reader such as `head` may stop listening, and the files must still be finished.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

main(process.argv.slice(2)).then(
  (code) => void (process.exitCode = code),
  (error: unknown) => {
    if (error instanceof CannotEdit)
      console.error(`Nothing was changed, since ${error.file} ${error.message}.`);
    else console.error(error instanceof Refusal ? error.message : error);
    process.exitCode = EXIT.refused;
  },
);
