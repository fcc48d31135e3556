// Where mock functions keep their calls and their behaviour. Under `autoRestore` each test works on copies of its own,
// so there is nothing to undo after it, and tests that run at the same time do not meet.
import { remember } from '@liveseam/protocol';
import type { CleanUp, MockState, StateStore } from '../host/roles';
import { createFieldTable } from '../support/field-table';
import { isAutoRestoring } from './auto-restore';
import { isBeingBorn } from './birth';
import { affectedScope, checkKeptApart, currentScope, owningScope } from './flow';
import { fileAround, lifetimeAround, type Scope, wholeRun } from './scope';
import { StateLayer } from './state-layers';

const behaviourLayers = createFieldTable<StateLayer>();
const recordsOfTests = createFieldTable<StateLayer>();
/** By file: the calls that were made outside its tests, since the last one ended. */
const recordsOfFiles = new WeakMap<Scope, { layer: StateLayer; after: number }>();

behaviourLayers.set(wholeRun, new StateLayer(() => undefined, createFieldTable()));
recordsOfFiles.set(wholeRun, { layer: new StateLayer(() => undefined, createFieldTable()), after: 0 });

const behavioursOf = (lifetime: Scope): StateLayer =>
  remember(
    behaviourLayers,
    lifetime,
    () => new StateLayer(() => lifetime.parent && behavioursOf(lifetimeAround(lifetime.parent))),
  );

/** `after`: how many of the file's tests had ended. */
function recordsOutsideTests(file: Scope, after: number): StateLayer | undefined {
  const known = recordsOfFiles.get(file);
  if (known?.after === after) return known.layer;
  if (after !== file.endedTests) return undefined;
  const layer = new StateLayer(() => (after === 0 && file.parent ? recordsOf(file.parent) : undefined));
  recordsOfFiles.set(file, { layer, after });
  return layer;
}

function recordsOf(lifetime: Scope): StateLayer {
  const file = fileAround(lifetime);
  if (lifetime.kind !== 'test') return recordsOutsideTests(file, file.endedTests)!;
  return remember(recordsOfTests, lifetime, () => {
    const parent = lifetimeAround(lifetime.parent!);
    const outer =
      parent.kind === 'test' ? recordsOf(parent) : recordsOutsideTests(file, lifetime.testsBefore);
    return new StateLayer(() => outer);
  });
}

let isConfiguring = false;

/** What a mock function is told belongs where a patch would. Its calls belong to the test that is running. */
export function whileConfiguring<Result>(work: () => Result): Result {
  const outer = isConfiguring;
  isConfiguring = true;
  try {
    return work();
  } finally {
    isConfiguring = outer;
  }
}

const currentLifetime = (): Scope =>
  isAutoRestoring() ? lifetimeAround(isConfiguring ? owningScope() : affectedScope()) : wholeRun;

/** Without `autoRestore`, all files share one layer. */
const currentUser = (): Scope | undefined => (isAutoRestoring() ? undefined : fileAround(currentScope()));

const createStore = (layerFor: (mock: object) => StateLayer): StateStore => ({
  get(mock) {
    if (isAutoRestoring()) checkKeptApart();
    return layerFor(mock).get(mock, currentUser());
  },
  set: (mock, state) => layerFor(mock).set(mock, state, currentUser()),
  delete: (mock) => layerFor(mock).set(mock, undefined, currentUser()),
});

export const mockState: MockState = {
  records: createStore(() => recordsOf(currentLifetime())),
  behaviours: createStore((mock) =>
    behavioursOf(isBeingBorn(mock, isConfiguring) ? wholeRun : currentLifetime()),
  ),
};

function clearAll(): void {
  recordsOf(currentLifetime()).clear(currentUser());
}

/** For the mock functions that keep their state here. */
export const stateClearing: Pick<CleanUp, 'clearAll' | 'resetAll'> = {
  clearAll,
  resetAll() {
    clearAll();
    behavioursOf(currentLifetime()).clear(currentUser());
  },
};
