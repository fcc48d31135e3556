// The lookups through which a module reads its own top-level variables.
import { type ExportName, remember, type Variable } from '@liveseam/protocol';
import type { Importer, Link } from '../modules/records';
import { type Binding, bindingIn, valueIn } from '../modules/shape';
import { hasPatches, patchedValue, realValue, topPatch } from '../patches/stacks';
import { isMockFunction } from '../support/values';
import { SleepingLookup, unchanged } from './sleeping';

export class CopyLookup extends SleepingLookup {
  constructor(
    private readonly self: Link,
    variable: ExportName,
    private readonly names: ExportName[],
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

export class InternalLookup extends SleepingLookup implements Variable {
  /** Nothing can be written to its holder, so only this lookup shows a patch. */
  readonly binding: Binding;
  real: unknown;
  /** The module has written to the variable beneath a patch, so the variable no longer holds the real value. */
  private isStale = false;

  constructor(importer: Importer, name: string) {
    super(name);
    this.binding = { holder: Object.freeze({}), key: name };
    remember(byImporter, importer, () => new Map()).set(name, this);
  }

  /** A replaced variable stays a variable: the module's writes change the replacement, and end with it. */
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
