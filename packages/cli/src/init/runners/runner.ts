// What `init` must know about a runner. The rest of the command is the same for all.
import type { Draft } from '../draft';
import type { Invocation } from '../scripts/invocations';

/** Where the runner looks for tests. Paths and globs start at the invocation's folder. */
export interface Search {
  /** Globs, folders or files. */
  patterns: string[];
  /** Test files that the runner itself has named. */
  known?: string[];
  /** Whether the runner would take a file, if that can be told without trying. */
  takes?(name: string): boolean;
  /** Files that it cannot run. */
  skips?: RegExp;
  /** Tests use `import`, whatever package.json says. */
  needsImport?: boolean;
}

export interface Asking {
  /** The project as it is after the edit. */
  draft: Draft;
  invocation: Invocation;
  /** Starts the runner with these arguments, and gives its standard output. */
  ask(args: string[]): Promise<string>;
}

export interface Trial extends Omit<Asking, 'ask'> {
  /** The throw-away test, from the invocation's folder. */
  file: string;
  /** A temporary folder, for what the runner would otherwise write into the project. */
  scratch: string;
}

export interface Runner {
  /** For `--runner`. */
  name: string;
  title: string;
  /** The commands that may start it. The first stands in where no script does. */
  commands: string[];
  /** For a command that does other things too. */
  isStartedBy?(invocation: Invocation): boolean;
  /** Files that show that a project uses it, where neither a script nor a dependency does. */
  signs?: string[];
  /** The package that brings it, and the oldest version with which Liveseam works. */
  package?: { name: string; oldest?: string };
  /** Plans the edit, or none if Liveseam is on. Throws `CannotEdit`. */
  switchOn(draft: Draft, invocation: Invocation): void;
  /** The lines that do the same, for the user to add. */
  byHand(draft: Draft, invocation: Invocation): string;
  /** A statement that runs `check` as a test, and the module that it needs under the name `runner`. */
  test: { code: string; from?: string; isNamespace?: boolean };
  search(asking: Asking): Search | Promise<Search>;
  /** The arguments that run only that file, once, and without coverage. */
  argumentsFor(trial: Trial): string[];
  /** What it prints if its config leaves the file out. */
  foundNoTest?: RegExp;
  /** Folders that it makes in the project, whatever it is told. */
  litter?: string[];
}
