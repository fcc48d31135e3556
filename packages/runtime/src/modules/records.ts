// The two records that compiled code holds: one for its file, and one for each module that it loads.
import type { ExportName, FileInfo, LoadKind } from '@liveseam/protocol';
import { type Context, sharedContext } from '../host/context';
import type { Caller } from '../host/roles';

/** The connection from one file to one module that it loads. */
export interface Link {
  readonly importer: Importer;
  readonly specifier: string | null;
  /** How the host loads it. */
  readonly kind: LoadKind;
  /** How the user wrote the load, which a compiler may have changed. `own` is a file's link to its own exports. */
  readonly syntax: LoadKind | 'own';
  /** What the host gave. */
  exports: unknown;
  /** The real module's exports. They differ from `exports` for a stand-in, and are undefined until they have loaded. */
  target: unknown;
  /** The host gave a stand-in, so the importer's own variables do not hold the real values. */
  standIn: boolean;
  filled: boolean;
  /** Leads to the real module, whatever is mocked. */
  real: boolean;
  /** The import has waited for hoisted mocks, so the importer's own variables hold only copies of its names. */
  isDeferred: boolean;
  /** Null until it has been resolved. Read it with `idOf`. */
  knownId: string | undefined | null;
  /** The serial of the mock that answered last, so that DEBUG tells of each once. */
  lastMock: number | undefined;
}

export interface Reexports {
  named: Map<string, [Link, ExportName]>;
  stars: Link[];
  own: Set<string>;
}

/** A compiled file as the runtime knows it. */
export interface Importer extends Caller {
  /** Leads to the file's own exports. */
  self: Link;
  /** Its static imports. */
  links: Map<string, Link>;
  reexports?: Reexports;
}

export const createLink = (
  importer: Importer,
  specifier: string | null,
  kind: LoadKind,
  syntax: Link['syntax'] = kind,
): Link => ({
  importer,
  specifier,
  kind,
  syntax,
  exports: undefined,
  target: undefined,
  standIn: false,
  filled: false,
  real: false,
  isDeferred: false,
  knownId: null,
  lastMock: undefined,
});

export const copyLink = (link: Link, importer: Importer, syntax: Link['syntax']): Link => ({
  ...link,
  importer,
  syntax,
});

/** `isTestFile` is left out for an importer that stands for no running file. */
export function createImporter(
  info: FileInfo,
  file: string,
  context: Context,
  isTestFile: Caller['isTestFile'] = () => false,
): Importer {
  const { meta, require } = info;
  const kind = require ? 'require' : 'import';
  const importer = { info, file, context, isTestFile, meta, require, kind, links: new Map() } as Importer;
  importer.self = createLink(importer, null, kind, 'own');
  return importer;
}

/** For a link that outlives its file: the same, from an importer that holds none of the file's links and exports. */
export function lastingLink(link: Link, context = link.importer.context): Link {
  const { info, file } = link.importer;
  return copyLink(link, createImporter({ ...info, self: undefined }, file, context), link.syntax);
}

/** For code that runs before its file's first statement. */
export const unknownImporter = (): Importer => createImporter({}, '', sharedContext());
