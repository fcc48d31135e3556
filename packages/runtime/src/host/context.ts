// A context is a set of mocks with the modules that see them: everything, one test file in a shared process, or one
// fresh copy. Hosts and the core pass it between them as a key. Its mocks and its modules are kept by the layers above.

export interface FreshCopy {
  /** The file that asked for it. */
  caller: string;
  target: string;
  /** Every project module loads afresh, and not only those that lead to a mock. */
  everything: boolean;
  allow: Set<string> | undefined;
}

export interface Context {
  readonly serial: number;
  readonly parent: Context | undefined;
  /** The file whose own context this is, until it turns out to be a set-up file. */
  testFile: string | undefined;
  readonly fresh: FreshCopy | undefined;
}

let lastSerial = 0;

export const rootContext: Context = { serial: 0, parent: undefined, testFile: undefined, fresh: undefined };

export const createTestContext = (testFile: string, parent: Context = rootContext): Context => ({
  serial: ++lastSerial,
  parent,
  testFile,
  fresh: undefined,
});

export const createFreshContext = (parent: Context, fresh: FreshCopy): Context => ({
  serial: ++lastSerial,
  parent,
  testFile: undefined,
  fresh,
});

/** The test file's context, or the root, in which a fresh copy was made. */
export const outsideFreshCopies = (context: Context): Context =>
  context.fresh ? outsideFreshCopies(context.parent!) : context;

const isWithin = (inner: Context | undefined, outer: Context): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

/** Whether the two belong to test files of which neither has loaded the other. */
export function areOtherTestFiles(a: Context, b: Context): boolean {
  const [one, other] = [outsideFreshCopies(a), outsideFreshCopies(b)];
  if (one.testFile === undefined || other.testFile === undefined) return false;
  return !isWithin(one, other) && !isWithin(other, one);
}
