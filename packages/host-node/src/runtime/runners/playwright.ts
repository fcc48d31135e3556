// Playwright Test keeps the suite of the file that it is loading. This and stack-traces.ts touch its private API.
import { runningTool } from '../running-tool';
import { cannotAsk, findLoaded, type RunnerAdapter } from './adapter';
import { idOfRunnersPath } from './paths';

interface Globals {
  currentlyLoadingFileSuite?(): { location: { file: string } } | undefined;
}

let globals: Globals | undefined;

export const playwright: RunnerAdapter = {
  isLoadingTestFile(id) {
    if (runningTool() !== 'playwright') return undefined;
    globals ??= findLoaded(/[/\\]playwright[/\\]lib[/\\](common[/\\])?globals\.js$/)?.exports as
      Globals | undefined;
    if (!globals?.currentlyLoadingFileSuite) throw cannotAsk('Playwright', 'currentlyLoadingFileSuite()');
    const path = globals.currentlyLoadingFileSuite()?.location.file;
    return path !== undefined && idOfRunnersPath(path) === id;
  },
};
