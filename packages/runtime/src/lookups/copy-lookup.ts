// Answers a CommonJS file's read of a variable that it has exported, as after `exports.tax = levy`. Only our own
// patches on the export reach the variable: what other libraries write to the object never did.
import type { ExportName } from '@liveseam/protocol';
import type { Link } from '../modules/records';
import { type Binding, bindingIn, valueIn } from '../modules/shape';
import { hasPatches, patchedValue, realValue } from '../patches/stacks';
import { VariableLookup } from './variable-lookup';

export class CopyLookup extends VariableLookup {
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
