// All that is known of a module travels in its output, as one word. Vitest serves output from its cache on disk
// without asking any plugin, so whatever we kept beside it could be missing or out of date.
import type { Outline } from '@liveseam/protocol';
import type { Facts } from './messages';
import { pack, unpack } from './packed';

/** The paths that a file names in calls. What they lead to can change while the file does not. */
export interface Mentions {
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
  mentions?: Mentions;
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

export const pathsIn = (id: string, { imports }: ModuleRecord): NonNullable<Facts['paths']> =>
  imports.map(([specifier, target]) => [id, specifier, target]);

/** The facts about a module and all below it; with `lazy`, below `import()` too. */
export async function factsBelow(
  start: string | null | undefined,
  lazy: boolean,
  recordOf: (id: string) => Promise<ModuleRecord | undefined>,
): Promise<Required<Pick<Facts, 'paths' | 'outlines'>>> {
  const paths: Facts['paths'] = [];
  const outlines = new Map<string, Outline | null>();
  async function visit(id: string): Promise<void> {
    outlines.set(id, null);
    const record = await recordOf(id);
    if (!record) return;
    outlines.set(id, record.outline);
    paths!.push(...pathsIn(id, record));
    const followed = new Set(
      record.outline.dependencies.map((each) => (lazy || each.eager) && each.specifier),
    );
    await Promise.all(
      record.imports.map(
        ([specifier, below]) => below && followed.has(specifier) && !outlines.has(below) && visit(below),
      ),
    );
  }
  if (start) await visit(start);
  return { paths, outlines: [...outlines] };
}
