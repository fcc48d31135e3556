// What Playwright Test needs beyond any other runner. This is the one file that touches its private API.
import { loadedModules } from '@liveseam/commonjs/internals';
import { idOfFile, idOfUrl, nodeSystem, pathOf } from '@liveseam/node-system';
import { failure } from '@liveseam/runtime';
import { runningTool } from './running-tool';

interface Bundle {
  sourceMapSupport?: {
    install(options: {
      handleUncaughtExceptions: boolean;
      retrieveSourceMap: typeof retrieveSourceMap;
    }): void;
  };
}

const BUNDLE = /[/\\]playwright(-core)?[/\\]lib[/\\]utilsBundle\.js$/;

const { findSourceMap } = process.getBuiltinModule('node:module');
const { dirname, relative } = process.getBuiltinModule('node:path');

let areMapsShared = false;

/** Playwright loads every test file once to list its tests, and runs them in other processes. */
export const onlyListsTests = (): boolean =>
  runningTool() === 'playwright' && process.env.TEST_WORKER_INDEX === undefined;

const pathAt = (place: string): string => pathOf(idOfUrl(idOfFile(place)));

function retrieveSourceMap(source: string): { url: string; map: object } | null {
  const map = findSourceMap(source)?.payload;
  if (!map) return null;
  // Node has made URLs of the sources, and Playwright reads them as paths from the file.
  const sources = map.sources.map((each) => each && relative(dirname(pathAt(source)), pathAt(each)));
  return { url: source, map: { ...map, sources } };
}

/**
 * Playwright finds each test and each failure through the map of the code that it made. We change that code
 * afterwards, so it must be given the map of the code that runs, which Node has.
 */
export function shareMapsWithPlaywright(): void {
  if (areMapsShared || runningTool() !== 'playwright') return;
  areMapsShared = true;
  const library = loadedModules()
    .filter(({ filename }) => BUNDLE.test(filename))
    .map(({ exports }) => (exports as Bundle).sourceMapSupport)
    .find(Boolean);
  if (library) return library.install({ handleUncaughtExceptions: false, retrieveSourceMap });
  const problem =
    'This version of Playwright takes no source maps from Liveseam, so it may report wrong lines.';
  nodeSystem.warn(
    failure('UNSUPPORTED', `${problem} Update both, and report it if that does not help.`).message,
  );
}
