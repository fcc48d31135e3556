// What hosts ask of the compiler, and what passes between the compiler and Babel's thread.
import type { Format, Options, Outline } from '@liveseam/protocol';
import type { PlainError } from '../connection';
import type { Reads, Variables } from './fingerprints';

export interface CompileRequest {
  file: string;
  source: string;
  /** Undefined if Node has not decided. */
  format: Format | undefined;
  /** A later step, such as tsx or Node's type stripping, handles TypeScript and JSX, so Babel leaves them in. */
  claimed: boolean;
  /**
   * The source is another compiler's output, such as ts-node's. The Babel config counts only if it lists our plugin.
   */
  isFinished?: boolean;
  /** The host has its own compiler, as Bun and Deno do. The Babel config counts only if it lists our plugin. */
  hostCompiles?: boolean;
  /** The file's imports are to load one by one, because one of them is a helper that mocks. */
  defersImports?: boolean;
  /** The plugin's options, from a host that takes options itself and has already applied `include` and `exclude`. */
  options?: Options;
}

export interface Compiled {
  code: string;
  /** Undefined if the plugin left the file alone. */
  outline: Outline | undefined;
}

export interface JobMessage {
  job: string;
  input: { file: string; source?: string };
  /** The caller's environment variables as they are now. */
  variables: Variables;
  /** The caller's command line, since a thread has a `process.argv` of its own. */
  argv: string[];
}

export type JobOutcome = { reads: Reads } & ({ result: unknown } | { error: PlainError });
