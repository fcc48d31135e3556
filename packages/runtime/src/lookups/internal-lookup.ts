// Answers a module's read of one of its own top-level names that it does not export, and keeps the name's real value.
import { remember, type Variable } from '@liveseam/protocol';
import type { Importer } from '../modules/records';
import type { Binding } from '../modules/shape';
import { hasPatches, patchedValue, topPatch } from '../patches/stacks';
import { isMockFunction } from '../support/values';
import { unchanged } from './lookup';
import { VariableLookup } from './variable-lookup';

const byImporter = new WeakMap<Importer, Map<string, InternalLookup>>();

export const internalLookupsOf = (importer: Importer): ReadonlyMap<string, InternalLookup> =>
  byImporter.get(importer) ?? new Map();

export class InternalLookup extends VariableLookup implements Variable {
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
