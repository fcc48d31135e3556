// Test files. Each is one scope, which owns the file's patches and, through its context, its hoisted mocks and copies.
import { remember, withoutQuery } from '@liveseam/protocol';
import { type Context, contextForTestFile, rootContext, sharedContext, type Sharing } from '../host/context';
import { host } from '../host/current';
import { runnersPosition } from '../lifetimes/flow';
import { begin, leave, switchTo } from '../lifetimes/lifetime';
import { dropAll } from '../lifetimes/restore';
import { createScope, isWithin, type Scope, wholeRun } from '../lifetimes/scope';
import { idsOf, nodeOf, reachable } from '../mocks/graph';
import { removeHoistedMocksOf, shareMocksOf } from '../mocks/hoisted';
import { allMocksOf, entryFor } from '../mocks/registry';
import { forgetInstances, instancesOf } from '../modules/instances';
import { releaseLinks } from '../modules/links';
import { failure } from '../support/errors';

/** What a runner says of a file that it has loaded in its search for tests. */
export interface LoadReport {
  /** The user has named it as a file to load before the tests, as with Mocha's --file. */
  isNamedAsSetUp: boolean;
  declaredTests: boolean;
  /** Whether it added a hook outside any block. */
  declaredHooks: boolean;
  /** The ids of all the files that the runner searches. */
  searched(): string[];
}

/** By id, without the query that a watcher may add. */
const files = new Map<string, Scope>();
/** The whole run, or the last file that was loaded as a test file and has turned out to be a set-up file. */
let setUp = wholeRun;
/** New test files start from this context, so that they share the modules that the set-up has loaded with its mocks. */
let setUpContext = rootContext;
/** The contexts of files that have turned out to be helpers. Each test file that imports one has its own copy. */
const ofHelpers = new WeakSet<Context>();

export const setUpScope = (): Scope => setUp;

export const isTestFileOf = (context: Context, id: string): boolean =>
  id === context.testFile && !ofHelpers.has(context);

function fileWith(id: string, sharing: Sharing): Scope {
  const create = (): Scope => createScope('file', setUp, contextForTestFile(id, setUpContext, sharing));
  return remember(files, withoutQuery(id), create);
}

/** The scope that the tests and hooks of this file run in. */
export function scopeOfFile(id: string): Scope {
  const file = fileWith(id, 'side by side');
  return isWithin(setUp, file) ? setUp : file;
}

/** A test file is about to load. Returns the context for it to run in. */
export function openFile(id: string, sharing: Sharing = 'side by side'): Context {
  return Object.assign(fileWith(id, sharing).context, { testFile: id });
}

/** For a file that a script or an unknown runner loads. Nothing tells when its tests run, so its patches are shared. */
export const openListedFile = (id: string, list: Context): Context =>
  contextForTestFile(id, list, 'side by side');

/** The set-up will run again for the next file, as will every module of the project. */
function forgetSetUp(): void {
  dropAll(wholeRun);
  forgetInstances(rootContext);
}

/** The file is over. Nothing that it has mocked or patched applies to any other file from now on. */
export function closeFile(id: string): void {
  const file = files.get(withoutQuery(id));
  if (!file) return;
  const { context } = file;
  if (isWithin(runnersPosition(), file)) switchTo(file.parent!);
  dropAll(file);
  files.delete(withoutQuery(id));
  releaseLinks();
  // The runner's suites lead to the scope, and any error that is kept leads to those, through its stack.
  file.context = rootContext;
  // A file with a context of its own keeps its hoisted mocks. Only its own copies see those, and a timer that it has
  // left running must not reach the real modules.
  if (context !== sharedContext() && file !== setUp) return;
  removeHoistedMocksOf(context);
  forgetInstances(context);
  if (context.sharing === 'afresh') forgetSetUp();
  if (file !== setUp) return;
  leave(file);
  setUp = file.parent!;
  if (setUpContext === context) setUpContext = context.parent!;
}

/** A watcher is about to load the files again, or another run is about to start in this process. */
export function closeFiles(): void {
  for (const id of [...files.keys()].reverse()) closeFile(id);
}

/** The realm is over. What the set-up has patched may be shared with the next realm, as `process.env` is under Deno. */
export function endRun(): void {
  closeFiles();
  switchTo(wholeRun);
  dropAll(wholeRun);
}

/** Whether a file that mocks or patches, and in which the runner found no tests, shows signs of having had some. */
function looksSwitchedOff(id: string, context: Context, { declaredHooks }: LoadReport): boolean {
  const { inspector } = host();
  const mayDeclare = (each: string): unknown => inspector.outlineOf(each, false)?.mayDeclareTests;
  const withImports = [id, ...idsOf(nodeOf(id, context).edges)];
  if (!inspector.outlineOf(id, false)?.setsGlobals && withImports.some(mayDeclare)) return true;
  // Its tests may be commented out. What is left of them is that it loads code which its own mocks reach.
  const isCodeUnderTest = (each: string): boolean => {
    const { edges, mocks } = nodeOf(each, context);
    return mocks.length === 0 && edges.some((edge) => entryFor(edge.id, context)?.context === context);
  };
  return !declaredHooks && [...reachable(id, context)].some(isCodeUnderTest);
}

function roleOf(id: string, context: Context, report: LoadReport): 'test' | 'helper' | 'set-up' {
  if (report.isNamedAsSetUp) return 'set-up';
  if (report.declaredTests) return 'test';
  const { declaresTests, patchesAtLoad } = host().inspector.outlineOf(id, false) ?? {};
  if (allMocksOf(context).length === 0 && !patchesAtLoad) return declaresTests ? 'test' : 'set-up';
  if (report.searched().some((other) => other !== id && reachable(other, context).has(id))) return 'helper';
  if (!declaresTests && !looksSwitchedOff(id, context, report)) return 'set-up';
  const problem = `${id} declares no tests, but looks like a test file, so its mocks apply to no other file.`;
  const remedy = "If it is a set-up file, load it with Mocha's --require, or as one of Jasmine's helpers.";
  host().system.warn(failure('UNUSED_MOCK', `${problem} ${remedy}`).message);
  return 'test';
}

/** What the file has mocked, patched and loaded applies to every test file from now on, earlier ones too. */
function adoptAsSetUp(file: Scope): void {
  const { context } = file;
  const { copies, settled } = instancesOf(context);
  context.testFile = undefined;
  shareMocksOf(context);
  for (const id of settled) instancesOf(rootContext).settled.add(id);
  if (copies.size > 0) setUpContext = context;
  for (const other of files.values()) if (other !== file && other.parent === setUp) other.parent = file;
  begin((setUp = file));
}

/**
 * Mocha and Jasmine load every file that their patterns match, and many suites keep a set-up file or helpers among
 * those. Each runs as a test file at first. This decides, once it has loaded, what it really is.
 */
export function fileLoaded(id: string, report: LoadReport): void {
  const file = fileWith(id, 'side by side');
  const role = roleOf(file.context.testFile ?? id, file.context, report);
  if (role === 'helper') ofHelpers.add(file.context);
  if (role === 'set-up' && !isWithin(setUp, file)) adoptAsSetUp(file);
  switchTo(setUp);
}
