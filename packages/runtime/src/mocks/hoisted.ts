// Hoisted mocks. Compiled code first declares all of a file's mocks, and then runs their factories in numbered steps,
// between which it loads the imports that those factories need. A mock that nothing imported is reported at the end.
import { quote, remember } from '@liveseam/protocol';
import { type Context, rootContext } from '../host/context';
import { host } from '../host/current';
import { drop } from '../lifetimes/restore';
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';
import { noteSetUpFile } from './graph';
import { checkLoadedBefore } from './load-order';
import type { Mock } from './mock';
import { makeDue, produceAll } from './produce';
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
/** The mocks of a test file and its helpers, each with the functions that remove it from the registry. */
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

/** Returns the function that removes the mock again. */
export function declareHoisted(hoisted: Hoisted): () => void {
  const { mock } = hoisted;
  remember(declared, mock.owner, () => startFile(mock.owner)).push(hoisted);
  const undos = [registerHoisted(mock)];
  if (mock.context !== rootContext) remember(declaredIn, mock.context, () => new Map()).set(mock, undos);
  return () => removeHoisted(mock, undos);
}

function removeHoisted(mock: Mock, undos: (() => void)[]): void {
  declaredIn.get(mock.context)?.delete(mock);
  for (const undo of undos) undo();
  drop(mock);
}

export function removeHoistedMocksOf(context: Context): void {
  for (const [mock, undos] of declaredIn.get(context) ?? []) removeHoisted(mock, undos);
}

/** A file that ran as a test file has turned out to be a set-up file, so its mocks apply to every file from now on. */
export function shareMocksOf(context: Context): void {
  for (const [mock, undos] of declaredIn.get(context) ?? []) {
    noteSetUpFile(mock.owner.file);
    undos.push(registerHoisted(mock, rootContext));
  }
}

/** These mocks are made at their first `require`, so that the real module loads no sooner than it would have. */
const canWaitForRequire = ({ recipe }: Mock): boolean =>
  recipe.kind !== 'factory' || (recipe.needsReal && !recipe.isAsync);

/**
 * Called before a file loads `import 'dotenv/config'` and the like, ahead of its factories. The mocks of earlier steps
 * have all that they need, so they may be made if those modules read them. Returns all the file's mocks.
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
