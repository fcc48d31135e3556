// What a mock function is told to do ends with the test file, or under `autoRestore` with the test. But a module or a
// factory runs only once, perhaps inside the first test that needs it, and its mock functions serve later tests too.
// So the behaviour that a mock function gets right where it is made ("at birth") lasts for the whole run.
import { createFieldTable } from '../support/field-table';
import { actingScope } from './flow';
import type { Scope } from './scope';

/** A token for the module or the factory that is running now. */
let load: object | undefined;
/** The id of the module whose top-level code is running now, if test files share that module. */
let sharedModule: string | undefined;
let isMaking = false;
let runningFactories = 0;
/** The mock function that was made last. It is forgotten as soon as any other is used, or this one is called. */
let latest: { made: object; scope: Scope } | undefined;
const bornIn = createFieldTable<object>();

export const sharedModuleLoading = (): string | undefined => sharedModule;

/** Nothing tells us when an imported module has finished. But its synchronous part is over once promises can run. */
export function noteModuleStarted(isTestFile: boolean, idIfShared: string | undefined): void {
  sharedModule = isTestFile ? undefined : idIfShared;
  if (isTestFile) load = latest = undefined;
  if (isTestFile || load) return;
  const own = (load = {});
  void Promise.resolve().then(() => load === own && (load = sharedModule = undefined));
}

export function whileLoading<Result>(work: () => Result): Result {
  const outer = { load, sharedModule };
  load ??= {};
  try {
    return work();
  } finally {
    ({ load, sharedModule } = outer);
  }
}

export const isInFactory = (): boolean => runningFactories > 0;

export function whileInFactory<Result>(work: () => Result): Result {
  runningFactories++;
  try {
    return whileLoading(work);
  } finally {
    runningFactories--;
  }
}

/** A worker's fixture or a set-up file's hook works for later files, as a module does. */
function birthplace(): object | undefined {
  const scope = actingScope();
  return load ?? (scope.kind === 'hook' && scope.owner.context.testFile === undefined ? scope : undefined);
}

/** All the behaviour that `make` gives to mock functions lasts. */
export function whileMaking<Made extends object>(make: () => Made): Made {
  const outer = isMaking;
  isMaking = true;
  try {
    const made = make();
    const place = birthplace();
    if (place) bornIn.set(made, place);
    latest = place ? undefined : { made, scope: actingScope() };
    return made;
  } finally {
    isMaking = outer;
  }
}

export const forgetLatest = (): void => void (latest = undefined);

/** Also true for the chain `fn().mockReturnValue(1)` in a test, which may keep the function for later tests. */
export function isBeingBorn(mock: object, isConfigured: boolean): boolean {
  if (isMaking) return true;
  const place = isConfigured ? birthplace() : load;
  if (place !== undefined && bornIn.get(mock) === place) return true;
  if (!isConfigured || latest?.made !== mock || latest.scope !== actingScope()) forgetLatest();
  return latest !== undefined;
}
