// What the runtime and `liveseam/vite` tell each other. Only Vite's server can resolve a path, so it sends data about
// the module graph. The runtime decides where each import leads, and a `Transport` applies those routes.
import {
  type Destination,
  type ExportList,
  type Outline,
  packageOf,
  readStandInKey,
  type Routes,
} from '@liveseam/protocol';
import type { Context, Loaded } from '@liveseam/runtime';

/** A part of the module graph. It uses lists and not objects, since a path may be any text, such as `__proto__`. */
export interface GraphData {
  /** The id is null for a path that leads nowhere. */
  paths?: [file: string, specifier: string, id: string | null][];
  outlines?: [id: string, outline: Outline | null][];
  exports?: [id: string, list: ExportList][];
  manualMocks?: [id: string, mock: string][];
  neighbours?: [specifier: string, paths: string[]][];
  /** The modules that `vi.mock` names. These get no copies, since Vitest would not recognise a copy's id. */
  mockedByVitest?: string[];
}

/**
 * Asks where a path leads. `mocked` is set if the module is about to be mocked, so that its export names are needed.
 */
export type PathQuestion = { resolve: string; from: string; mocked?: { virtual: boolean } };

/**
 * A message that the server answers with data. `explore` asks for the graph below a module, and `instrument` for the
 * source of a .cjs file with Istanbul's counters.
 */
export type Question = PathQuestion | { explore: string; lazy: boolean } | { instrument: string };

/** A message that the server answers with a module's namespace. `routes` are for the imports of the copies below it. */
export interface LoadRequest {
  /** Many pages and workers share one server, and their contexts have the same numbers. This tells them apart. */
  realm: string;
  load: Destination;
  routes: Routes[];
}

export const isRouted = (to: Destination): boolean => 'standIn' in to || to.copyIn !== undefined;

/**
 * Adds `default` to the export names of a package's stand-in. If Vite has prebundled a CommonJS package, it compiles
 * `import { a }` to a read of `a` from the default export.
 */
export const withDefault = (key: string, names: string[]): string[] =>
  key && packageOf(readStandInKey(key).id) ? [...new Set([...names, 'default'])] : names;

/** Applies routes, either on the server (`throughServer`) or inside Vite's module runner. */
export interface Transport {
  /** The graph below a module. With `lazy`, that includes what `import()` calls lead to. */
  explore(id: string, lazy: boolean): Promise<GraphData>;
  /** Loads what an import in this context leads to. */
  deliver(context: Context, to: Destination): Promise<Loaded>;
  /** The test file has ended, and nothing will import its copies or its stand-ins again. */
  forgetCopies(): void;
}
