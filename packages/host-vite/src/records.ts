// All that is known of a module travels in its output, as one word. Vitest serves output from its cache on disk
// without asking any plugin, so whatever we kept beside it could be missing or out of date.
import { BUILD, type Outline } from '@liveseam/protocol';
import type { GraphData } from './messages';
import { pack, unpack } from './packed';

/** The paths that a file names in calls. What they lead to can change while the file does not. */
export interface NamedPaths {
  api: [path: string, { virtual: boolean }][];
  /** Other text that may reach the API through a variable. */
  likely: string[];
  /** Those given to `vi.mock`. */
  vitest: string[];
}

export interface ModuleRecord {
  outline: Outline;
  /** Where its imports lead. Null for nowhere. */
  imports: [specifier: string, id: string | null][];
  /** Its static imports have become `import()`, to wait for the runtime. */
  defersImports?: boolean;
  namedPaths?: NamedPaths;
}

/** The instance of a module under its own id. A copy is made by replacing this text. */
export const NO_INSTANCE = 'liveseam:no-instance';

/** Babel puts this identifier in a file's `FileInfo`. The server replaces it with the fields that only it knows. */
export const PLACEHOLDER = `liveseam_info_${BUILD.replace(/\W/g, '')}`;

/** What a compiled file adds to its `FileInfo`. */
export interface ViteFileInfo {
  file: string;
  /** As `writeRecord` gives it. */
  record: string;
  /** The facts about the paths that it mentions, packed. */
  graphData?: string;
  instance: string;
}

const START = 'liveseam~record~';
const END = '~';

export const writeRecord = (record: ModuleRecord): string => START + pack(record) + END;

export const hasRecord = (code: string): boolean => code.includes(START);

/** From a module's output, or from the word alone. */
export function readRecord(code: string): ModuleRecord | undefined {
  const start = code.indexOf(START) + START.length;
  return start < START.length ? undefined : unpack(code.slice(start, code.indexOf(END, start)));
}

export const pathsIn = (id: string, { imports }: ModuleRecord): NonNullable<GraphData['paths']> =>
  imports.map(([specifier, target]) => [id, specifier, target]);

/** The facts about a module and all below it; with `lazy`, below `import()` too. */
export async function graphBelow(
  start: string,
  lazy: boolean,
  recordOf: (id: string) => Promise<ModuleRecord | undefined>,
): Promise<GraphData> {
  const paths: GraphData['paths'] = [];
  const outlines = new Map<string, Outline | null>();
  async function visit(id: string): Promise<void> {
    outlines.set(id, null);
    const record = await recordOf(id);
    if (!record) return;
    outlines.set(id, record.outline);
    paths!.push(...pathsIn(id, record));
    const { dependencies } = record.outline;
    const followed = new Set(dependencies.map(({ eager, specifier }) => (lazy || eager) && specifier));
    const below = record.imports.filter(([specifier]) => followed.has(specifier));
    await Promise.all(below.map(([, each]) => each && !outlines.has(each) && visit(each)));
  }
  await visit(start);
  return { paths, outlines: [...outlines] };
}
