// Each compiled file calls `enter` as it starts. That makes its importer, and pairs the importer with the file's
// exports, so that a patch on those exports reaches the file's own code.
import { BUILD, type ExportName, type FileInfo, isObject } from '@liveseam/protocol';
import { host } from '../host/current';
import type { Origin } from '../host/roles';
import { noteModuleStarted } from '../lifetimes/birth';
import { followIfWanted } from '../lifetimes/following';
import { failure } from '../support/errors';
import { wakeLookups } from './changes';
import { forgetExportNames } from './export-names';
import { importerBehind, noteCompiledFile, noteExportsOf } from './importers';
import { noteLoaded, noteRunning, ownerOf } from './instances';
import { createImporter, type Importer, type Link } from './records';
import { isOurNamespace, noteNamespace } from './shape';

// On hosts where a file cannot import itself, its importer and its namespace are matched by URL. In a cycle either may
// come first, so each waits here for the other.
const withoutNamespace = new Map<string, Importer>();
const withoutImporter = new Map<string, object>();

function pair(importer: Importer, exports: unknown): void {
  noteExportsOf(importer, exports);
  if (!isObject(exports)) return;
  if (importer.kind === 'import') {
    noteNamespace(exports);
    noteLoaded(ownerOf(importer.context, importer.file), importer.file, exports);
  }
  wakeLookups();
}

/** Another file has imported this namespace. Pairs it with its importer, now or when its file starts. */
export function pairByUrl(specifier: string, from: Origin, namespace: object): void {
  const { resolver } = host();
  const url = resolver.pairsByUrl ? resolver.urlOf(specifier, from) : undefined;
  if (url === undefined) return;
  const importer = withoutNamespace.get(url);
  withoutNamespace.delete(url);
  if (importer) pair(importer, namespace);
  else withoutImporter.set(url, namespace);
}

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
  noteCompiledFile();
  const { file, context, isTestFile } = host().loader.place(info);
  if (isTestFile()) forgetExportNames();
  noteModuleStarted(isTestFile(), ownerOf(context, file).parent ? undefined : file);
  noteRunning(context, file);
  const importer = createImporter(info, file, context, isTestFile);
  followIfWanted(importer);
  const own = info.self ?? info.module?.exports;
  if (own) pair(importer, own);
  else if (info.meta && host().resolver.pairsByUrl) awaitNamespace(importer, info.meta.url);
  return importer;
}

function awaitNamespace(importer: Importer, url: string): void {
  const namespace = withoutImporter.get(url);
  withoutImporter.delete(url);
  if (namespace) pair(importer, namespace);
  else withoutNamespace.set(url, importer);
}

/** A CommonJS file has assigned `module.exports`. If that is another module's exports, they stay that module's. */
export function replaceExports(importer: Importer, exports: unknown): void {
  const isAnothers = importerBehind(exports) || isOurNamespace(exports) || host().system.isNamespace(exports);
  if (isAnothers) importer.self.exports = importer.self.target = exports;
  else noteExportsOf(importer, exports);
  wakeLookups();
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
  wakeLookups();
}
