// Hoisted mocks: declared first, run when their step comes, and reported if nothing imported them.
import { quote, remember } from '@liveseam/protocol';
import { type Context, rootContext } from '../host/context';
import { host } from '../host/current';
import { currentScope } from '../lifetimes/flow';
import { drop } from '../lifetimes/restore';
import { wholeRun } from '../lifetimes/scope';
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';
import { notePatchesForRun, noteSetUpFile } from './graph';
import { checkLoadedBefore } from './load-order';
import type { Mock } from './mock';
import { makeDue } from './produce';
import { produceAll } from './produce-all';
import { registerHoisted } from './registry';

interface Hoisted {
  mock: Mock;
  line: number;
  step: number;
  /** Only for a mock under a condition: the paths of the modules that had to load before that was known. */
  loadedBefore: string[] | undefined;
  isSettled?: boolean;
}

const declared = new WeakMap<Importer, Hoisted[]>();
/** The mocks of a test file and its helpers, each with the functions that take it out again. */
const declaredIn = new WeakMap<Context, Map<Mock, (() => void)[]>>();

function reportUnused(importer: Importer, hoisted: Hoisted[]): void {
  if (!importer.isTestFile()) return;
  const { system } = host();
  const mode = system.env('LIVESEAM_UNUSED_MOCKS') ?? importer.info.unusedMocks;
  const unused =
    mode === 'off' ? [] : hoisted.filter(({ mock }) => !mock.used && mock.recipe.kind !== 'real');
  const errors = unused.map(({ mock, line }) => {
    const problem = `${importer.file}:${line} mocks ${quote(mock.specifier)}, but nothing imported it.`;
    return failure('UNUSED_MOCK', `${problem} Check the path, or remove the mock.`, mock.site, mock.error);
  });
  const thrown = mode === 'error' ? errors.shift() : undefined;
  for (const error of errors) system.warn(error.message);
  if (thrown) throw thrown;
}

function startFile(importer: Importer): Hoisted[] {
  const hoisted: Hoisted[] = [];
  if (importer.isTestFile()) host().runner.onFileEnd(() => reportUnused(importer, hoisted));
  else if (importer.context === rootContext) noteSetUpFile(importer.file);
  return hoisted;
}

/** Its patches last for the run, so a test file that imports it must not make it run again, as a helper would. */
export function noteIfPatchingSetUp(importer: Importer): Importer {
  const { info, context, file } = importer;
  if (info.patchesAtLoad && context === rootContext && !importer.isTestFile() && currentScope() === wholeRun)
    notePatchesForRun(file);
  return importer;
}

/** Gives the function that takes the mock out again. */
export function declareHoisted(hoisted: Hoisted): () => void {
  const { mock } = hoisted;
  remember(declared, mock.owner, () => startFile(mock.owner)).push(hoisted);
  const undos = [registerHoisted(mock)];
  if (mock.context.testFile !== undefined)
    remember(declaredIn, mock.context, () => new Map()).set(mock, undos);
  return () => {
    declaredIn.get(mock.context)?.delete(mock);
    for (const undo of undos) undo();
    drop(mock);
  };
}

export const hoistedMocksOf = (context: Context): Mock[] => [...(declaredIn.get(context)?.keys() ?? [])];

/** What ran as a test file has turned out to be a set-up file, so its mocks are every file's from now on. */
export function shareMocksOf(context: Context): void {
  context.testFile = undefined;
  for (const [mock, undos] of declaredIn.get(context) ?? []) {
    noteSetUpFile(mock.owner.file);
    undos.push(registerHoisted(mock, rootContext));
  }
}

/** `require` can run these on demand, so that a real module loads when it would have without the mock. */
const canWaitForRequire = ({ recipe }: Mock): boolean =>
  recipe.kind !== 'factory' || (recipe.needsReal && !recipe.isAsync);

/**
 * Before a file loads modules ahead of its factories: a mock that has all it needs by then is made if something reads
 * it meanwhile. Gives all the mocks that the file has declared.
 */
export function readyOnDemand(importer: Importer, step: number): Mock[] {
  const all = declared.get(importer) ?? [];
  for (const each of all) if (each.step < step && each.mock.status === 'waiting') makeDue(each.mock);
  return all.map(({ mock }) => mock);
}

export function settle(importer: Importer, step: number): Promise<void> | undefined {
  const all = (declared.get(importer) ?? []).filter((each) => each.step <= step && !each.isSettled);
  const checks = all.flatMap(
    ({ mock, line, loadedBefore }) => checkLoadedBefore(mock, line, loadedBefore) ?? [],
  );
  for (const each of all) each.isSettled = true;
  const mocks = all.map(({ mock }) => mock);
  const producing = produceSettled(
    importer,
    mocks.filter(({ status }) => status === 'waiting' || status === 'due'),
  );
  // An async mock that was made on demand may not have finished.
  const waits = [...checks, producing, ...mocks.map(({ running }) => running)].filter(Boolean);
  return waits.length > 0 ? Promise.all(waits).then(() => {}) : undefined;
}

function produceSettled(importer: Importer, mocks: Mock[]): Promise<void> | undefined {
  if (importer.kind === 'import') return produceAll(mocks, true);
  for (const mock of mocks) makeDue(mock);
  return produceAll(
    mocks.filter((mock) => !canWaitForRequire(mock)),
    false,
  );
}
