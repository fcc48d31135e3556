// The lookups through which a module reads its own top-level variables.
import { type ExportName, remember, type Variable } from '@liveseam/protocol';
import type { Importer, Link } from '../modules/records';
import { type Binding, bindingIn, valueIn } from '../modules/shape';
import { hasPatches, patchedValue, realValue, topPatch } from '../patches/stacks';
import { isMockFunction } from '../support/values';
import { SleepingLookup, unchanged } from './sleeping';

/**
 * For a CommonJS file's variable whose value it has exported, as `levy` in `exports.tax = levy`. Our patches on the
 * export reach the variable too. Other libraries' writes to the exports do not, just as without Liveseam.
 */
export class CopyLookup extends SleepingLookup {
  constructor(
    private readonly self: Link,
    variable: ExportName,
    /** The exports that got the variable's value. If the plugin could not tell, it is empty, and all are tried. */
    private readonly names: ExportName[],
    /** False if the variable or the export may have been assigned again. Their values are then compared first. */
    private readonly isCertain: boolean,
  ) {
    super(variable);
  }

  protected resolve(value: unknown): unknown {
    const { exports } = this.self;
    let answer = value;
    let isPatched = false;
    for (const name of this.names.length > 0 ? this.names : Object.keys(exports ?? {})) {
      const binding = bindingIn(exports, name, 'require') as Binding;
      if (!hasPatches(binding)) continue;
      isPatched = true;
      const exported = (): unknown => realValue(binding, () => valueIn(exports, name, 'require'));
      const below = answer;
      if (this.isCertain || Object.is(exported(), value)) answer = patchedValue(binding, true, () => below);
    }
    if (!isPatched) this.sleep();
    return answer;
  }
}

const byImporter = new WeakMap<Importer, Map<string, InternalLookup>>();

export const internalLookupsOf = (importer: Importer): ReadonlyMap<string, InternalLookup> =>
  byImporter.get(importer) ?? new Map();

/** For a top-level name that the module does not export. It also keeps the name's real value, for `internals()`. */
export class InternalLookup extends SleepingLookup implements Variable {
  /** A frozen dummy holds the binding, so its patches are written nowhere, and only this lookup shows them. */
  readonly binding: Binding;
  real: unknown;
  /** The module has assigned to the variable while it was patched, so the variable no longer holds the real value. */
  private isStale = false;

  constructor(importer: Importer, name: string) {
    super(name);
    this.binding = { holder: Object.freeze({}), key: name };
    remember(byImporter, importer, () => new Map()).set(name, this);
  }

  /**
   * Compiled code calls this after each assignment. After `replace()`, `count++` changes the replacement, and restoring
   * brings back the value from before.
   */
  wrote(result: unknown, value: unknown): unknown {
    const patch = this.read === unchanged ? undefined : topPatch(this.binding);
    if (patch && !patch.get && !isMockFunction(patch.value)) patch.value = value;
    else if (!patch || value !== patch.value) this.real = value;
    this.isStale = !Object.is(value, this.real);
    return result;
  }

  protected resolve(value: unknown): unknown {
    const real = this.isStale ? this.real : value;
    if (hasPatches(this.binding)) return patchedValue(this.binding, true, () => real);
    if (this.isStale) return real;
    this.sleep();
    return value;
  }
}
