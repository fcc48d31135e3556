// Decides which files are test files, by who loaded them. Each test file in a shared process gets its own context.
import { contextOfModule, noteRunnersModules, placeModule } from '@liveseam/commonjs';
import { idOfFile, idOfUrl } from '@liveseam/node-system';
import { type FileInfo, remove, withoutQuery } from '@liveseam/protocol';
import { contextAt, isPlaced, moduleIdOf, placeTestFile } from '@liveseam/routing';
import { type Context, coordinator, type Placement, rootContext, testFiles } from '@liveseam/runtime';
import { connectedHooks } from './connection';
import { checkRunnerWasFound, isLoadingTestFile } from './runners';
import { followJasmineFromNow } from './runners/jasmine';
import { followNodeTest } from './runners/node-test';
import { mainScript, ownerOfProcess } from './runners/own-process';
import { isListedBy, isLoadedByTool, mocksForItself } from './runners/unknown-runner';
import { shareSourceMaps } from './stack-traces';

/**
 * Who loaded a file: another file, or Node itself, which loads the script and node:test's files. Undefined if unknown.
 */
type LoadedBy = { file: string; context: Context } | 'node' | undefined;

/**
 * Test files that an import has opened, and that have yet to run. A CommonJS file does not know the URL by which it was
 * imported, so it finds its context here, by its id.
 */
const awaitingRun = new Map<string, Context>();

/** A test file that has the process to itself runs in the root: it needs no copies, and its mocks reach packages. */
const isTestFileOf = (context: Context, file: string): boolean =>
  context === rootContext ? file === ownerOfProcess() : testFiles.isTestFileOf(context, file);

/** Opens and returns a context if this is a test file that shares its process. Undefined for any other file. */
function openContext(file: string, by: LoadedBy): Context | undefined {
  if (file === mainScript()) return undefined;
  const runnersAnswer = isLoadingTestFile(withoutQuery(file));
  if (by === 'node') followNodeTest();
  if (runnersAnswer || by === 'node') {
    coordinator.moveTo(file);
    return testFiles.openFile(file);
  }
  if (by && isTestFileOf(by.context, by.file) && isListedBy(by.file, file, by.context))
    return mocksForItself(file, by.context) ? testFiles.openListedFile(file, by.context) : undefined;
  if (runnersAnswer === false || !isLoadedByTool(file, by?.file) || !mocksForItself(file, rootContext))
    return undefined;
  checkRunnerWasFound();
  return testFiles.openListedFile(file, rootContext);
}

function openUrl(url: string, by: LoadedBy): Context | undefined {
  const context = isPlaced(url) || contextAt(url).fresh ? undefined : openContext(moduleIdOf(url), by);
  if (context) placeTestFile(url, context);
  return context;
}

/** Called before an import runs the file. Returns its context if it is a test file that shares the process. */
export function openImported(url: string, importerUrl: string | undefined): Context | undefined {
  const by =
    importerUrl === undefined ? 'node' : { file: moduleIdOf(importerUrl), context: contextAt(importerUrl) };
  const context = openUrl(url, by);
  if (context) awaitingRun.set(idOfUrl(url), context);
  return context;
}

function requirerOf({ parent }: NodeJS.Module, inherited: Context): LoadedBy {
  // The `parent` of a copy is one of Liveseam's own modules, so name the test file that the copy was loaded for.
  if (inherited.testFile !== undefined) return { file: inherited.testFile, context: inherited };
  return parent?.filename ? { file: idOfFile(parent.filename), context: contextOfModule(parent) } : undefined;
}

function contextOfRequired(file: string, module: NodeJS.Module): Context {
  const inherited = contextOfModule(module);
  if (inherited.fresh || inherited.testFile === file) return inherited;
  const context = awaitingRun.get(file) ?? openContext(file, requirerOf(module, inherited));
  if (!context) return inherited;
  placeModule(module, context);
  // Node lists every module among its parent's children for good, even after a watcher has taken it from the cache.
  // Through that list the runner would keep the test file of each run, with all its mocks and copies.
  remove(module.parent?.children ?? [], module);
  return context;
}

export function placeFile({ meta, module }: FileInfo): Placement {
  connectedHooks()?.catchUp?.();
  noteRunnersModules();
  shareSourceMaps();
  followJasmineFromNow();
  // A tool that evaluates compiled code itself may pass a `module` with nothing but `exports`.
  const file = module ? idOfFile(module.filename ?? '') : moduleIdOf(meta!.url);
  const context = module
    ? contextOfRequired(file, module as NodeJS.Module)
    : (openUrl(meta!.url, undefined) ?? contextAt(meta!.url));
  awaitingRun.delete(file);
  return { file, context, isTestFile: () => isTestFileOf(context, file) };
}
