// A compiled file as the runtime knows it, and how it is matched with the namespace that others import.
import { BUILD, type ExportName, type FileInfo, type LoadKind } from '@liveseam/protocol';
import { changed } from './changes';
import { failure } from './errors';
import { forgetExportNames } from './export-names';
import { host, type Origin } from './host';
import { Link } from './link';
import { type Context, rootContext } from './registry';
import { namespaces } from './shape';
import { isObject } from './values';

export interface Reexports {
  named: Map<string, [Link, ExportName]>;
  stars: Link[];
  own: Set<string>;
}

export interface Importer extends Origin {
  info: FileInfo;
  context: Context;
  kind: LoadKind;
  /** Leads to the file's own exports. */
  self: Link;
  /** Its static imports. */
  links: Map<string, Link>;
  reexports?: Reexports;
}

/** The compiled file behind a namespace or an `exports` object. */
export const importers = new WeakMap<object, Importer>();

// Where a file cannot import itself, the two halves meet by URL. In a cycle either may come first.
const withoutNamespace = new Map<string, Importer>();
const withoutImporter = new Map<string, object>();

function join(importer: Importer, exports: unknown): void {
  importer.self.exports = importer.self.target = exports;
  if (!isObject(exports)) return;
  importers.set(exports, importer);
  if (importer.kind === 'import') {
    namespaces.add(exports);
    importer.context.loaded.set(importer.file, exports);
  }
  changed();
}

export function claim(url: string | undefined, namespace: object): void {
  if (url === undefined) return;
  const importer = withoutNamespace.get(url);
  withoutNamespace.delete(url);
  if (importer) join(importer, namespace);
  else withoutImporter.set(url, namespace);
}

export function createImporter(info: FileInfo, file: string, context: Context): Importer {
  const { meta, require } = info;
  const importer = {
    info,
    file,
    context,
    meta,
    require,
    kind: require ? 'require' : 'import',
    links: new Map(),
  } as Importer;
  importer.self = new Link(importer, null, importer.kind, 'own');
  return importer;
}

/** For code that runs before its file's first statement. */
export const unknownImporter = (): Importer => createImporter({}, '', rootContext);

/** The calls of compiled code are not public, and change between builds. */
function checkBuild({ build, file, meta, module }: FileInfo): void {
  if (build === BUILD) return;
  const problem = `${file ?? module?.filename ?? meta?.url} was compiled by another version of Liveseam (${build ?? 'an earlier one'}) than the one that is running (${BUILD}).`;
  const remedy =
    'Compile it again: delete the compiled output, or clear the cache of the tool that compiled it.';
  throw failure('OUTDATED_OUTPUT', `${problem} ${remedy} If two versions are installed, keep one.`);
}

export function enter(info: FileInfo): Importer {
  checkBuild(info);
  if (info.test) forgetExportNames();
  const { file, context } = host.place(info);
  const importer = createImporter(info, file, context);
  const url = host.urlOf && info.meta?.url;
  const exports = info.self ?? info.module?.exports ?? (url && withoutImporter.get(url));
  if (exports) join(importer, exports);
  else if (url) withoutNamespace.set(url, importer);
  if (url) withoutImporter.delete(url);
  return importer;
}

export function reexport(
  importer: Importer,
  named: [string, Link, ExportName][],
  stars: Link[],
  own: string[],
): void {
  const entries = named.map(([exported, link, name]): [string, [Link, ExportName]] => [
    exported,
    [link, name],
  ]);
  importer.reexports = { named: new Map(entries), stars, own: new Set(own) };
  changed();
}

/** The path that an import of `path` in this file was compiled to. */
export const aliased = ({ info }: Importer, path: string): string =>
  info.aliases?.find(([written]) => written === path)?.[1] ?? path;
