// What the runtime and `liveseam/vite` tell each other. Vite resolves on its server and ahead of time, so
// the server sends facts, the runtime makes every decision, and its routes are applied by a `Transport`.
import {
  type Destination,
  type ExportList,
  type Outline,
  packageOf,
  readStandInKey,
  type Routes,
} from '@liveseam/protocol';
import type { Context, Loaded } from '@liveseam/runtime';

/** Lists, since a path or a name can be any text, `__proto__` included. */
export interface GraphData {
  /** The id is null for a path that leads nowhere. */
  paths?: [file: string, specifier: string, id: string | null][];
  outlines?: [id: string, outline: Outline | null][];
  exports?: [id: string, list: ExportList][];
  manualMocks?: [id: string, mock: string][];
  neighbours?: [specifier: string, paths: string[]][];
  /** The modules that `vi.mock` names. It knows them only under their own ids. */
  mockedByVitest?: string[];
}

/** Asks where a path leads. `mocked` is set if the module is about to be mocked, so that its export names are needed. */
export type PathQuestion = { resolve: string; from: string; mocked?: { virtual: boolean } };

/**
 * A message that the server answers with data. `explore` asks for the graph below a module, and `instrument` for the
 * source of a .cjs file with Istanbul's counters.
 */
export type Question = PathQuestion | { explore: string; lazy: boolean } | { instrument: string };

/** Asks for a module's namespace. The routes say where the imports of the copies below it lead. */
export interface LoadRequest {
  /** Many pages and workers share one server, and each numbers its contexts from one. */
  realm: string;
  load: Destination;
  routes: Routes[];
}

export const isRouted = (to: Destination): boolean => 'standIn' in to || to.copyIn !== undefined;

/** Vite reads the names of a CommonJS package that it has bundled from the default export, so its stand-in needs one. */
export const withDefault = (key: string, names: string[]): string[] =>
  key && packageOf(readStandInKey(key).id) ? [...new Set([...names, 'default'])] : names;

export interface Transport {
  /** The graph below a module. With `lazy`, that includes what `import()` calls lead to. */
  explore(id: string, lazy: boolean): Promise<GraphData>;
  /** Loads what an import in this context leads to. */
  deliver(context: Context, to: Destination): Promise<Loaded>;
  /** The test file has ended, and nothing will import its copies or its stand-ins again. */
  forgetCopies(): void;
}
