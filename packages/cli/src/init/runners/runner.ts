// What `init` must know about a runner. The rest of the command is the same for all.
import type { Draft } from '../draft';
import type { Arguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';

/** A command that starts the runner, with its arguments read. */
export interface Start extends Invocation, Arguments {
  /** The file that a flag such as `--config` names. */
  givenConfig?: string;
  /** The flags that bear on how a test is found and loaded, as they were written. */
  loadingFlags: string[];
}

/** Where the runner looks for tests, besides the paths in the script. Paths and globs start at the command's folder. */
export interface Search {
  /** Globs, folders or files. */
  patterns?: string[];
  /** Test files that the runner itself has named. */
  known?: string[];
  /** Files that the runner cannot run. */
  skips?: RegExp;
  /** Whether tests use `import`, whatever package.json says. */
  needsImport?: boolean;
}

/** Starts the runner with these arguments, and gives the JSON that it prints, if any. */
export type Ask = <Answer>(args: string[]) => Promise<Answer | undefined>;

export interface Runner {
  /** For `--runner`. */
  name: string;
  title: string;
  /** The commands that may start the runner. The first stands in where no script does. */
  commands: string[];
  /** The flags that take a value, and that the proof must pass on. */
  valueFlags: string;
  /** Whether the proof must pass on a flag that is not among those. */
  keepsFlag?: (name: string) => boolean;
  /** For a command that does other things too, as `deno` and `playwright` do. */
  isStartedBy?(start: Start): boolean;
  /** Files that show that a project uses the runner, where neither a script nor a dependency does. */
  signs?: string[];
  /** The runner's package, and the oldest version with which Liveseam works. */
  package?: { name: string; oldest?: string };
  /** Plans the edit, or none if Liveseam is on. Throws `CannotEdit`. `all` has every command that starts the runner. */
  switchOn(draft: Draft, start: Start, all: Start[]): void;
  /** The lines that do the same, for the user to add. */
  byHand: string;
  /**
   * A statement that runs `check` as a test, and the module that it needs under the name `runner`. It makes an
   * assertion if the runner can be told to require one.
   */
  test: { code: string; from?: string; isNamespace?: boolean };
  search?(draft: Draft, start: Start, ask: Ask): Search | Promise<Search>;
  /**
   * The arguments that run only `file`, once, and without coverage. `scratch` is a temporary folder, for what the
   * runner would otherwise write into the project.
   */
  argumentsFor(start: Start, file: string, scratch: string): string[];
  /** What the runner prints if its config leaves the file out. */
  foundNoTest?: RegExp;
  /** Folders that the runner makes in the project, whatever it is told. */
  litter?: string[];
}
