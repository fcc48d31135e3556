import type { Format, Options, Outline } from '@liveseam/protocol';

export interface CompileRequest {
  file: string;
  source: string;
  /** Undefined if Node has not decided. */
  format: Format | undefined;
  /** Whether a later step, such as tsx or Node's type stripping, handles TypeScript and JSX. */
  claimed: boolean;
  /** Another compiler has made plain JavaScript of it, in the place of the project's Babel config. */
  isFinished?: boolean;
  /** The host has a compiler of its own, as Bun and Deno do, in the place of the project's Babel config. */
  hostCompiles?: boolean;
  /** From a host that has options of its own, and has chosen the file by them. */
  options?: Options;
}

export interface Compiled {
  code: string;
  /** Undefined if the plugin left the file alone. */
  outline: Outline | undefined;
}
