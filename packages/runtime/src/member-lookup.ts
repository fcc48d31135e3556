// Answers for `ns` in `ns.name`. The patchable namespace is a proxy, a hundred times slower than the native
// one, so this gives the native one for as long as nothing could tell the two apart.
import type { Reader } from '@liveseam/protocol';
import { bindApi } from './api';
import { wakeOnChange } from './changes';
import { host } from './host';
import type { Link } from './link';
import { locate } from './locate';
import { Lookup, same } from './lookup';
import { viewOf } from './namespace';
import { hasPatches } from './patches';
import type { Bag } from './values';

const { toString } = Function.prototype;

const maySeeThis = (value: unknown): boolean =>
  typeof value !== 'function' || /\b(this|super|eval)\b|\[native code]/.test(toString.call(value));

export class MemberLookup implements Reader {
  read: Reader['read'] = this.resolve;
  readonly callee = same;
  private readonly whole: Lookup;

  constructor(
    private readonly link: Link,
    private readonly name: string,
    private readonly isCalled: boolean,
  ) {
    this.whole = new Lookup(link, null);
  }

  wake(): void {
    this.read = this.resolve;
  }

  private isUntouched(namespace: Bag): boolean {
    const { link, name } = this;
    if (!host.isNamespace?.(namespace) || link.standIn || link.mock) return false;
    const found = locate(link, name);
    if (found.name === null || found.redirected || found.varies || hasPatches(found.binding)) return false;
    const value = namespace[name];
    return viewOf(value) === value && !bindApi(link, name, value) && !(this.isCalled && maySeeThis(value));
  }

  private resolve(namespace: unknown): unknown {
    if (!this.link.filled) return this.whole.read(namespace);
    const read = this.isUntouched(namespace as Bag) ? same : (value: unknown) => this.whole.read(value);
    wakeOnChange(this);
    return (this.read = read)(namespace);
  }
}
