// A context is a set of hoisted mocks, with the module instances that see them. There is one for the whole run (the
// root), one for each test file that needs copies of modules, and one for each `importWith` call.

export interface FreshCopy {
  /** The file that called `importWith` or `requireWith`. */
  caller: string;
  target: string;
  /** Every project module loads afresh, and not only those that lead to a mock. */
  everything: boolean;
  allow: Set<string> | undefined;
}

/**
 * How a test file shares modules with the other test files of its realm.
 * - `side by side`: many files are loaded at once, as under Mocha. A shared module sees no file's hoisted mocks.
 * - `in turn`: a file ends before the next one loads, so shared modules can see the hoisted mocks of the running file.
 * - `afresh`: files take turns too, but the host runs the set-up and the project's modules again for each of them. Only
 *   packages are shared.
 * - `isolated`: no other file follows. Copies are needed only because the host, Vite, links imports ahead of time.
 */
export type Sharing = 'side by side' | 'in turn' | 'afresh' | 'isolated';

export interface Context {
  /** Names the context in routes and URLs. */
  serial: number;
  /** The context whose mocks and instances apply where this one has none of its own. */
  readonly parent: Context | undefined;
  /** Undefined for the root, for a fresh copy, and once a file has turned out to be a set-up file. */
  testFile: string | undefined;
  readonly fresh: FreshCopy | undefined;
  readonly sharing: Sharing;
}

let lastSerial = 0;

export const rootContext: Context = {
  serial: 0,
  parent: undefined,
  testFile: undefined,
  fresh: undefined,
  sharing: 'side by side',
};

let ofSharedModules = rootContext;

/** The context that a module runs in unless it is a copy. */
export const sharedContext = (): Context => ofSharedModules;

/**
 * Files that run one after another take turns at a single context, because the shared modules, which outlive each
 * file, have been placed in it. It gets a new serial each time, so that its copies get new URLs.
 */
export function contextForTestFile(testFile: string, parent: Context, sharing: Sharing): Context {
  const context: Context = { serial: ++lastSerial, parent, testFile, fresh: undefined, sharing };
  if (sharing === 'side by side') return context;
  return (ofSharedModules = Object.assign(ofSharedModules === rootContext ? {} : ofSharedModules, context));
}

export const createFreshContext = (parent: Context, fresh: FreshCopy): Context => ({
  ...rootContext,
  serial: ++lastSerial,
  parent,
  fresh,
});

/** The test file's context, or the root, in which a fresh copy was made. */
export const outsideFreshCopies = (context: Context): Context =>
  context.fresh ? outsideFreshCopies(context.parent!) : context;

const isWithin = (inner: Context | undefined, outer: Context): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

/** Whether the two contexts belong to different test files, of which neither has loaded the other. */
export function areOtherTestFiles(a: Context, b: Context): boolean {
  const [one, other] = [outsideFreshCopies(a), outsideFreshCopies(b)];
  if (one.testFile === undefined || other.testFile === undefined) return false;
  return !isWithin(one, other) && !isWithin(other, one);
}
