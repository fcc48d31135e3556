// Answers a CommonJS file's read of a variable that it has exported, as after `exports.tax = levy`. Only our own
// patches on the export reach the variable: what other libraries write to the object never did.
import type { ExportName, Read, Reader } from '@liveseam/protocol';
import { wakeOnChange } from '../modules/changes';
import type { Link } from '../modules/records';
import { type Binding, bindingIn, valueIn } from '../modules/shape';
import { hasPatches, patchedValue, realValue } from '../patches/stacks';
import { callable, unchanged } from './lookup';

export class CopyLookup implements Reader {
  read: Read = this.resolve;
  callee: Read = this.resolveCallee;

  constructor(
    private readonly self: Link,
    private readonly variable: ExportName,
    private readonly names: ExportName[],
    private readonly isCertain: boolean,
  ) {}

  wake(): void {
    this.read = this.resolve;
    this.callee = this.resolveCallee;
  }

  private resolveCallee(value: unknown): unknown {
    const found = this.read(value);
    if (this.read === unchanged && typeof found === 'function') this.callee = unchanged;
    return callable(found, this.variable);
  }

  private resolve(value: unknown): unknown {
    const { exports } = this.self;
    let answer = value;
    let isPatched = false;
    for (const name of this.names) {
      const binding = bindingIn(exports, name, 'require') as Binding;
      if (!hasPatches(binding)) continue;
      isPatched = true;
      const exported = (): unknown => realValue(binding, () => valueIn(exports, name, 'require'));
      const below = answer;
      if (this.isCertain || Object.is(exported(), value)) answer = patchedValue(binding, true, () => below);
    }
    if (!isPatched) {
      wakeOnChange(this);
      this.read = unchanged;
    }
    return answer;
  }
}
