// Playwright Test keeps the suite of the file that it is loading. This and stack-traces.ts touch its private API.
import { type AnyFunction, coordinator } from '@liveseam/runtime';
import { runningTool } from '../running-tool';
import { cannotAsk, findLoaded, idOfRunnersPath, type RunnerAdapter } from './adapter';

interface Suite {
  location: { file: string };
  titlePath(this: Suite): string[];
  /** Each test has the fixtures that it may use. */
  tests: { _pool?: { _registrations: Map<string, Fixture> } }[];
}

interface Fixture {
  fn: unknown;
  scope: 'test' | 'worker';
  location: { file: string };
  /** The fixture that this one overrides. */
  super?: Fixture;
}

interface Globals {
  currentlyLoadingFileSuite?(): Suite | undefined;
  currentTestInfo(): { _requireFile: string } | null;
}

let globals: Globals | undefined;
let isFollowing = false;
const followedFixtures = new WeakSet<Fixture>();

export const isPlaywrightReading = (): boolean => globals?.currentlyLoadingFileSuite?.() !== undefined;

function followFixture(fixture: Fixture | undefined): void {
  if (!fixture || followedFixtures.has(fixture)) return;
  followedFixtures.add(fixture);
  const isPlaywrights = /[/\\]node_modules[/\\]playwright[/\\]/.test(fixture.location.file);
  if (typeof fixture.fn === 'function' && !isPlaywrights)
    fixture.fn = coordinator.asFixture(fixture.fn as AnyFunction, fixture.scope);
  followFixture(fixture.super);
}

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
    if (file) coordinator.moveTo(idOfRunnersPath(file));
  }
  prototype.titlePath = function () {
    if (!globals!.currentTestInfo()) void Promise.resolve().then(lookAtTest);
    for (const pool of new Set(this.tests.map(({ _pool }) => _pool)))
      pool?._registrations.forEach(followFixture);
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
