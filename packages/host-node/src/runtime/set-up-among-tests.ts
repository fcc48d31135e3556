// Mocha and Jasmine load every file that their patterns match, and many suites keep a set-up file or helpers among
// those. Each runs as a test file at first. If the runner then finds no tests in it, it is one of the others.
import { nodeSystem } from '@liveseam/node-system';
import {
  type Context,
  copiesOf,
  failure,
  hoistedMocksOf,
  nodeOf,
  reachable,
  rootContext,
  shareMocksOf,
} from '@liveseam/runtime';
import type { LoadReport } from './runners/adapter';
import { idOfRunnersPath } from './runners/paths';

let setUpContext = rootContext;
/** Nothing runs in these: each test file that imports the helper has a copy of it. */
const ofHelpers = new WeakSet<Context>();

export const belongsToHelper = (context: Context): boolean => ofHelpers.has(context);

/** Later test files start from here, so that they share the modules which a set-up file has loaded with its mocks. */
export const contextAfterSetUp = (): Context => setUpContext;

export const forgetSetUp = (): void => void (setUpContext = rootContext);

const isHelper = (file: string, { searched }: LoadReport, context: Context): boolean =>
  searched.map(idOfRunnersPath).some((other) => other !== file && reachable(other, context).has(file));

function warnOfDoubt(file: string): void {
  const problem = `${file} declares no tests, but loads code with its mocks as a test file does, so they apply to no other file.`;
  const remedy = "If it is a set-up file, load it with Mocha's --require, or as one of Jasmine's helpers.";
  nodeSystem.warn(failure('UNUSED_MOCK', `${problem} ${remedy}`).message);
}

/** `context` is the one that the file got as a test file. */
export function reconsider(file: string, context: Context, report: LoadReport): void {
  if (report.declaredTests && !report.isNamedAsSetUp) return;
  const mockers = new Set(hoistedMocksOf(context).map(({ owner }) => owner.file));
  const runsForImporters = mockers.size > 0 || nodeOf(file, context).patchesAtLoad;
  if (runsForImporters && !report.isNamedAsSetUp && isHelper(file, report, context))
    return void ofHelpers.add(context);
  if (mockers.size > 0 && !report.isNamedAsSetUp) {
    // A file whose tests are switched off looks like this, and its mocks must not reach the others.
    const loadsCodeUnderTest = [...copiesOf(context)].some((id) => id !== file && !mockers.has(id));
    if (loadsCodeUnderTest && !report.declaredHooks) return warnOfDoubt(file);
  }
  shareMocksOf(context);
  if (mockers.size > 0) setUpContext = context;
}
