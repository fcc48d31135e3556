// What the server knows of a module is written into the module's output, as one packed string: its record. Vitest
// serves output from its cache on disk without calling any plugin, so data kept anywhere else could be missing or
// stale.
import { BUILD, type Outline } from '@liveseam/protocol';
import type { GraphData } from './messages';
import { pack, unpack } from './packed';

/**
 * The paths that a file names in calls such as `mock()`. The record does not say where they lead, since that can change
 * while the file stays the same. The file imports that from its `named-paths` module, which is never cached.
 */
export interface NamedPaths {
  api: [path: string, { virtual: boolean }][];
  /** Other strings that look like paths, and may reach the API through a variable. */
  likely: string[];
  /** The paths given to `vi.mock`. */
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

/** The `instance` of a module that is not a copy. The server makes a copy by replacing this text. */
export const NO_INSTANCE = 'liveseam:no-instance';

/** Babel puts this identifier in a file's `FileInfo`. The server replaces it with the fields that only it knows. */
export const PLACEHOLDER = `liveseam_info_${BUILD.replace(/\W/g, '')}`;

/** What a compiled file adds to its `FileInfo`. */
export interface ViteFileInfo {
  file: string;
  /** As `writeRecord` gives it. */
  record: string;
  /** Packed `GraphData` for the paths that the file names. */
  graphData?: string;
  instance: string;
}

const START = 'liveseam~record~';
const END = '~';

export const writeRecord = (record: ModuleRecord): string => START + pack(record) + END;

export const hasRecord = (code: string): boolean => code.includes(START);

/** `code` is a module's output, or just the string that `writeRecord` returned. */
export function readRecord(code: string): ModuleRecord | undefined {
  const start = code.indexOf(START) + START.length;
  return start < START.length ? undefined : unpack(code.slice(start, code.indexOf(END, start)));
}

export const pathsIn = (id: string, { imports }: ModuleRecord): NonNullable<GraphData['paths']> =>
  imports.map(([specifier, target]) => [id, specifier, target]);

/** Walks the imports below a module. With `lazy`, it follows `import()` calls too. */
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
