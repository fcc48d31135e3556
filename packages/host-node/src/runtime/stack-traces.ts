// ts-node and Playwright map stack traces with source-map-support, using the maps of their own output. Liveseam changes
// that output afterwards, so this gives the library the map of the code that really runs, which Node has. It relies on
// where Playwright bundles that library, which is private.
import { hasHookFor, loadedModules } from '@liveseam/commonjs/internals';
import { idOfFile, idOfUrl, nodeSystem, pathOf } from '@liveseam/node-system';
import { failure } from '@liveseam/runtime';
import { connectedHooks } from './connection';
import { runningTool } from './running-tool';

interface Library {
  install(options: { handleUncaughtExceptions: boolean; retrieveSourceMap: typeof retrieveSourceMap }): void;
}

const { findSourceMap } = process.getBuiltinModule('node:module');
const { dirname, relative } = process.getBuiltinModule('node:path');

let areMapsShared = false;

const pathAt = (place: string): string => pathOf(idOfUrl(idOfFile(place)));

function retrieveSourceMap(source: string): { url: string; map: object } | null {
  const map = findSourceMap(source)?.payload;
  if (!map) return null;
  // Node has turned the sources into URLs, but the library expects paths relative to the file.
  const sources = map.sources.map((each) => each && relative(dirname(pathAt(source)), pathAt(each)));
  return { url: source, map: { ...map, sources } };
}

function libraryIn({ filename, exports }: NodeJS.Module): Library[] {
  if (/[/\\]source-map-support[/\\]source-map-support\.js$/.test(filename)) return [exports as Library];
  const isPlaywrights = /[/\\]playwright(-core)?[/\\]lib[/\\]utilsBundle\.js$/.test(filename);
  return isPlaywrights ? [(exports as { sourceMapSupport?: Library }).sourceMapSupport ?? []].flat() : [];
}

/** Call it as each file starts. A tool that has hooked `require` has loaded source-map-support by then. */
export function shareSourceMaps(): void {
  const isPlaywright = runningTool() === 'playwright';
  if (areMapsShared || !connectedHooks() || !(isPlaywright || hasHookFor('.ts'))) return;
  areMapsShared = true;
  const libraries = loadedModules().flatMap(libraryIn);
  for (const each of libraries) each.install({ handleUncaughtExceptions: false, retrieveSourceMap });
  if (libraries.length > 0 || !isPlaywright) return;
  const problem =
    'This version of Playwright takes no source maps from Liveseam, so it may report wrong lines.';
  nodeSystem.warn(failure('UNSUPPORTED', `${problem} Update both.`).message);
}
