// The record of one mock, or of one `unmock`.
import type { LoadKind } from '@liveseam/protocol';
import type { Context } from '../host/context';
import { debug } from '../host/current';
import type { Loaded, Origin } from '../host/roles';
import { owningScope } from '../lifetimes/flow';
import type { Change } from '../lifetimes/scope';
import type { Importer } from '../modules/records';
import { callSite, type Site } from '../support/errors';
import type { Bag } from '../support/values';

export type Recipe =
  | {
      kind: 'factory';
      /** Gets the real module if `needsReal` is set. */
      factory: (real: Loaded | undefined) => unknown;
      needsReal: boolean;
      /** The user's function is declared `async`. */
      isAsync: boolean;
      /** For a partial mock: the user's object, from which the factory makes its result. */
      follows?: Bag;
      /** Its result is handed to `require` as it is, and is made only when something requires it. */
      isVerbatim?: boolean;
      /** What to add to the message of an error that it threw, if the mistake is a known one. */
      explain(error: unknown): string;
    }
  | { kind: 'substitute'; id: string }
  | { kind: 'automock' }
  | { kind: 'spy'; isDeep: boolean }
  /** Loading the module throws this error. With null, it throws as if the module did not exist. */
  | { kind: 'error'; error: unknown }
  /** An `unmock`: hides the mocks beneath it. */
  | { kind: 'real' };

/** The id that the calling file's path leads to. A package with entries for `import` and `require` has a second one. */
export type ModuleIds = [string, ...string[]];

export interface MockExports {
  imported: unknown;
  required: unknown;
  /** For an `import` that a compiler has turned into `require`, if it must get something other than `imported`. */
  converted?: unknown;
  realNames(): string[];
}

/** The user's options `check` and `strict`. */
export interface Checks {
  /**
   * Whether it is an error to have a key that the real module lacks. Unless this is set, only factories are checked.
   */
  readonly check?: boolean;
  /** `false`: reading an export that the mock lacks gives undefined, and is no error. */
  readonly strict?: boolean;
}

export interface Mock extends Change, Checks {
  /** Names the mock in a stand-in's key, and wherever a reference would keep it in memory after its file has ended. */
  readonly serial: number;
  readonly specifier: string;
  readonly ids: ModuleIds;
  readonly recipe: Recipe;
  /** The file that made it. */
  readonly owner: Importer;
  /** The context, and the kind of load, for the real module or the substitute that the recipe needs. */
  readonly context: Context;
  readonly kind: LoadKind;
  readonly site: Site;
  /** Set if the path was resolved from another file than `owner`, as with `resolveFrom: 'target'`. */
  readonly from?: Origin;
  /** Set for a mock of `importWith` that is not deep: the target, which alone sees it. */
  readonly onlyFor?: string;
  /** A hoisted mock is `waiting` until the code and imports that its factory needs have run. Then it is `due`. */
  status: 'waiting' | 'due' | 'running' | 'done';
  running?: Promise<void>;
  exports?: MockExports;
  error?: unknown;
  /** Whether anything has imported or read the mock. */
  used?: boolean;
}

let lastSerial = 0;

export const createMock = (owner: Importer, specifier: string, ids: ModuleIds, recipe: Recipe): Mock => ({
  serial: ++lastSerial,
  specifier,
  ids,
  recipe,
  owner,
  context: owner.context,
  kind: owner.kind,
  scope: owningScope(),
  site: callSite(),
  status: recipe.kind === 'real' ? 'done' : 'waiting',
});

/** The module that must load before the mock can be produced: the real one, or a substitute. */
export function moduleNeededBy({ recipe, ids }: Mock): string | undefined {
  if (recipe.kind === 'substitute') return recipe.id;
  const needsReal =
    recipe.kind === 'factory' ? recipe.needsReal : recipe.kind === 'automock' || recipe.kind === 'spy';
  return needsReal ? ids[0] : undefined;
}

export function noteAnswer(mock: Mock, importer: string): void {
  mock.used = true;
  if (importer) debug(() => `${importer} gets the mock of "${mock.specifier}" from ${mock.owner.file}`);
}
