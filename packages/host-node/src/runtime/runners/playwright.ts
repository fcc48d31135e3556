// Playwright Test keeps the suite of the file that it is loading. This and stack-traces.ts touch its private API.
import { lifetimeOfFile } from '@liveseam/runners';
import { switchTo } from '@liveseam/runtime';
import { runningTool } from '../running-tool';
import { cannotAsk, findLoaded, type RunnerAdapter } from './adapter';
import { idOfRunnersPath } from './paths';

interface Suite {
  location: { file: string };
  titlePath(this: Suite): string[];
}

interface Globals {
  currentlyLoadingFileSuite?(): Suite | undefined;
  currentTestInfo(): { _requireFile: string } | null;
}

let globals: Globals | undefined;
let isFollowing = false;

/**
 * A worker may come back to a file that it has loaded. It announces no test, but as one starts it asks the suites for
 * their titles, and then notes the test.
 */
function followFiles(suite: Suite): void {
  isFollowing = true;
  const prototype = Object.getPrototypeOf(suite) as Suite;
  const { titlePath } = prototype;
  function lookAtTest(): void {
    const file = globals!.currentTestInfo()?._requireFile;
    if (file) switchTo(lifetimeOfFile(idOfRunnersPath(file)));
  }
  prototype.titlePath = function () {
    if (!globals!.currentTestInfo()) void Promise.resolve().then(lookAtTest);
    return titlePath.call(this);
  };
}

export const playwright: RunnerAdapter = {
  isLoadingTestFile(id) {
    if (runningTool() !== 'playwright') return undefined;
    globals ??= findLoaded(/[/\\]playwright[/\\]lib[/\\](common[/\\])?globals\.js$/)?.exports as
      Globals | undefined;
    if (!globals?.currentlyLoadingFileSuite) throw cannotAsk('Playwright', 'currentlyLoadingFileSuite()');
    const suite = globals.currentlyLoadingFileSuite();
    if (suite && !isFollowing) followFiles(suite);
    return suite !== undefined && idOfRunnersPath(suite.location.file) === id;
  },
};
