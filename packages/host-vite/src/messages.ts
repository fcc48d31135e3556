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
export interface Facts {
  /** The id is null for a path that leads nowhere. */
  paths?: [file: string, specifier: string, id: string | null][];
  outlines?: [id: string, outline: Outline | null][];
  exports?: [id: string, list: ExportList][];
  manualMocks?: [id: string, mock: string][];
  neighbours?: [specifier: string, paths: string[]][];
  /** The modules that `vi.mock` names. It knows them only under their own ids. */
  mockedByVitest?: string[];
}

/** The instance of a module under its own id. A copy is made by replacing this text. */
export const NO_INSTANCE = 'liveseam:no-instance';

/** What a compiled file adds to its `FileInfo`. */
export interface ViteFileInfo {
  file: string;
  /** As `writeRecord` gives it. */
  record: string;
  /** The facts about the paths that it mentions, packed. */
  mentioned?: string;
  instance: string;
}

/** Asks for the facts about the module at a path and all below it; with `lazy`, below `import()` too. */
export interface Question {
  explore: { id: string } | { specifier: string; from: string };
  lazy: boolean;
  /** Set if the module is about to be mocked, so that its export names are wanted. */
  mocked?: { virtual: boolean };
  /** The asker reads the modules' records itself. */
  resolvesOnly?: boolean;
}

/** Asks for a module's namespace. The routes say where the imports of the copies below it lead. */
export interface Order {
  /** Many pages and workers share one server, and each numbers its contexts from one. */
  realm: string;
  load: Destination;
  routes: Routes[];
}

export const isRouted = (to: Destination): boolean => 'standIn' in to || to.copyIn !== undefined;

/** Vite reads the names of a CommonJS package that it has bundled from the default export, so its stand-in needs one. */
export const withDefault = (key: string, names: string[]): string[] =>
  key && packageOf(readStandInKey(key).id) ? [...new Set([...names, 'default'])] : names;

/** `instrument` asks for the source of a .cjs file with Istanbul's counters. */
export type Message = Question | Order | { instrument: string };

export interface Transport {
  ask(question: Question): Promise<Facts>;
  /** Loads what an import in this context leads to. */
  deliver(context: Context, to: Destination): Promise<Loaded>;
  /** The test file has ended, and nothing will import its copies or its stand-ins again. */
  forgetCopies(): void;
}
