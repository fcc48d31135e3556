// Where mock functions keep their calls and their behaviour. Each test file, and under `autoRestore` each block and
// test, works on copies of its own. So there is nothing to undo afterwards, and tests that run at the same time do not
// meet.
import { remember } from '@liveseam/protocol';
import type { CleanUp, MockState, StateStore } from '../host/roles';
import { createFieldTable } from '../support/field-table';
import { isAutoRestoring } from './following';
import { forgetLatest, isBeingBorn } from './birth';
import { affectedScope, checkKeptApart, owningScope } from './flow';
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

/** The calls that were made outside the file's tests, once `after` of those tests had ended. */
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

/** New behaviour goes to the scope that a patch would go to, whereas calls go to the test that is running. */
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
  isAutoRestoring()
    ? lifetimeAround(isConfiguring ? owningScope() : affectedScope())
    : fileAround(affectedScope());

const createStore = (layerFor: (mock: object) => StateLayer): StateStore => ({
  get(mock) {
    checkKeptApart();
    return layerFor(mock).get(mock);
  },
  set: (mock, state) => layerFor(mock).set(mock, state),
  delete: (mock) => layerFor(mock).set(mock, undefined),
});

export const mockState: MockState = {
  records: createStore(() => recordsOf(currentLifetime())),
  behaviours: createStore((mock) =>
    behavioursOf(isBeingBorn(mock, isConfiguring) ? wholeRun : currentLifetime()),
  ),
};

function clearAll(): void {
  recordsOf(currentLifetime()).clear();
}

/** For the mock functions that keep their state here. */
export const stateClearing: Pick<CleanUp, 'clearAll' | 'resetAll'> = {
  clearAll,
  resetAll() {
    clearAll();
    forgetLatest();
    behavioursOf(currentLifetime()).clear();
  },
};
