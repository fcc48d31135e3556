// What every command has in common: its arguments, its exit codes, and the errors that need no stack trace.
import type { ParseArgsConfig } from 'node:util';

export const EXIT = {
  done: 0,
  /** The command ran, and something is left for the user to do. */
  unfinished: 1,
  /** The command could not start, and has changed nothing. */
  refused: 2,
} as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export type Flags = Record<string, string | boolean | (string | boolean)[] | undefined>;

export interface Command {
  /** One line, for the list of commands. */
  summary: string;
  help: string;
  /** Besides --help and --version. */
  flags: NonNullable<ParseArgsConfig['options']>;
  takesPaths: boolean;
  run(flags: Flags, paths: string[]): Promise<ExitCode>;
}

/** Throw it before anything has changed. Its message names the remedy. */
export class Refusal extends Error {}
