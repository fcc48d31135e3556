// A module or a factory runs once, perhaps inside the first test that needs it. The mock functions that it makes serve
// later tests too, so the behaviour that it gives them must not end with that test.
import { createFieldTable } from '../support/field-table';
import { isAutoRestoring } from './auto-restore';
import { owningScope } from './flow';
import type { Scope } from './scope';

/** Stands for the module or the factory that is running now. */
let load: object | undefined;
let isMaking = false;
let runningFactories = 0;
/** The mock function that was made last, until anything else happens to any. */
let latest: { made: object; scope: Scope } | undefined;
const bornIn = createFieldTable<object>();

/** Nothing tells when an imported module has finished, but it has once promises can run. */
export function noteModuleStarted(isTestFile: boolean): void {
  if (isTestFile) load = undefined;
  if (isTestFile || load) return;
  const own = (load = {});
  void Promise.resolve().then(() => load === own && (load = undefined));
}

export function whileLoading<Result>(work: () => Result): Result {
  const outer = load;
  load ??= {};
  try {
    return work();
  } finally {
    load = outer;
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

/** All that `make` does to mock functions lasts. */
export function whileMaking<Made extends object>(make: () => Made): Made {
  const outer = isMaking;
  isMaking = true;
  try {
    const made = make();
    if (load) bornIn.set(made, load);
    latest = load || !isAutoRestoring() ? undefined : { made, scope: owningScope() };
    return made;
  } finally {
    isMaking = outer;
  }
}

/** Also for `fn().mockReturnValue(1)` in a test, which may keep it for later ones. */
export function isBeingBorn(mock: object, isConfigured: boolean): boolean {
  if (isMaking || (load !== undefined && bornIn.get(mock) === load)) return true;
  const isChained = isConfigured && latest?.made === mock && latest.scope.kind === 'test';
  if (!isChained || latest!.scope !== owningScope()) latest = undefined;
  return latest !== undefined;
}
