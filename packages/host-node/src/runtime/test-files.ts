// Which files are test files, from who loaded them. One that shares its process with others gets a context of its own.
import { contextOfModule, noteRunnersModules, placeModule } from '@liveseam/commonjs';
import { idOfFile, idOfUrl } from '@liveseam/node-system';
import { type FileInfo, withoutQuery } from '@liveseam/protocol';
import { contextInUrl, moduleIdOf, publishedContext } from '@liveseam/routing';
import { endLoading, forgetFiles, startLoading } from '@liveseam/runners';
import { type Context, createTestContext, type Placement, rootContext } from '@liveseam/runtime';
import { connectedHooks } from './connection';
import { checkRunnerWasFound, isLoadingTestFile } from './runners';
import type { RunnerEvents } from './runners/adapter';
import { followJasmineFromNow } from './runners/jasmine';
import { followNodeTest } from './runners/node-test';
import { mainScript, ownerOfProcess } from './runners/own-process';
import { idOfRunnersPath } from './runners/paths';
import { isListedBy, isLoadedByTool, mocksForItself } from './runners/unknown-runner';
import { belongsToHelper, contextAfterSetUp, forgetSetUp, reconsider } from './set-up-among-tests';
import { shareSourceMaps } from './stack-traces';

/** A file, or Node itself, which loads the script and the files of node:test. Undefined where that is not known. */
type LoadedBy = { file: string; context: Context } | 'node' | undefined;

/** By the URL at which a test file is imported. */
const contextsByUrl = new Map<string, Context>();
/** The latest of each test file, since a watcher loads them again. */
const contextsByFile = new Map<string, Context>();
/** Test files that an import has opened. CommonJS does not know its URL when it runs. */
const awaitingRun = new Map<string, Context>();

/** The owner of the process runs in the root: it needs no copies, and its mocks may reach into packages. */
const isTestFileOf = (context: Context, file: string): boolean =>
  file === (context === rootContext ? ownerOfProcess() : context.testFile) && !belongsToHelper(context);

/** Only Mocha and Jasmine say when they start on a file, and even they may have done so before we started. */
function openFile(file: string): Context {
  startLoading(withoutQuery(file));
  return contextAfterSetUp();
}

/** The context from which a test file's own starts. Undefined for any other file. */
function parentOfTestFile(file: string, by: LoadedBy): Context | undefined {
  if (file === mainScript()) return undefined;
  const runnersAnswer = isLoadingTestFile(withoutQuery(file));
  if (by === 'node') followNodeTest();
  if (runnersAnswer || by === 'node') return openFile(file);
  if (by && isTestFileOf(by.context, by.file) && isListedBy(by.file, file, by.context))
    return mocksForItself(file, by.context) ? by.context : undefined;
  if (runnersAnswer === false || !isLoadedByTool(file, by?.file) || !mocksForItself(file, rootContext))
    return undefined;
  checkRunnerWasFound();
  return rootContext;
}

function openContext(file: string, by: LoadedBy): Context | undefined {
  const parent = parentOfTestFile(file, by);
  const context = parent && createTestContext(file, parent);
  if (context) contextsByFile.set(withoutQuery(file), context);
  return context;
}

/** The context of the module at this URL. */
const contextAt = (url: string): Context =>
  contextsByUrl.get(url) ?? publishedContext(contextInUrl(url) ?? 0);

function openUrl(url: string, by: LoadedBy): Context | undefined {
  const context =
    contextsByUrl.has(url) || contextAt(url).fresh ? undefined : openContext(moduleIdOf(url), by);
  if (context) contextsByUrl.set(url, context);
  return context;
}

/** Before an import runs the file. Gives its context if it is a test file that shares the process. */
export function openImported(url: string, importerUrl: string | undefined): Context | undefined {
  const by =
    importerUrl === undefined ? 'node' : { file: moduleIdOf(importerUrl), context: contextAt(importerUrl) };
  const context = openUrl(url, by);
  if (context) awaitingRun.set(idOfUrl(url), context);
  return context;
}

function requirerOf({ parent }: NodeJS.Module, inherited: Context): LoadedBy {
  // A copy's parent is a module of ours, which has loaded it for the test file.
  if (inherited.testFile !== undefined) return { file: inherited.testFile, context: inherited };
  return parent?.filename ? { file: idOfFile(parent.filename), context: contextOfModule(parent) } : undefined;
}

function contextOfRequired(file: string, module: NodeJS.Module): Context {
  const inherited = contextOfModule(module);
  if (inherited.fresh || inherited.testFile === file) return inherited;
  const context = awaitingRun.get(file) ?? openContext(file, requirerOf(module, inherited));
  if (context) placeModule(module, context);
  return context ?? inherited;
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

export const runnerEvents: RunnerEvents = {
  runStarted() {
    forgetSetUp();
    forgetFiles();
  },
  fileStarted: startLoading,
  fileLoaded(report) {
    const file = idOfRunnersPath(report.path);
    const context = contextsByFile.get(file);
    if (context?.testFile !== undefined) reconsider(context.testFile, context, report);
    endLoading(context ? context.testFile === undefined : report.isNamedAsSetUp || !report.declaredTests);
  },
};
