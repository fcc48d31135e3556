// Answers for `ns` in `ns.name`. The patchable namespace is a proxy, a hundred times slower than the native
// one, so this gives the native one for as long as nothing could tell the two apart.
import type { Reader } from '@liveseam/protocol';
import { host } from '../host/current';
import { mockOf } from '../mocks/registry';
import { wakeOnChange } from '../modules/changes';
import type { Link } from '../modules/records';
import { hasPatches } from '../patches/stacks';
import { maySeeThis } from '../support/receivers';
import type { Bag } from '../support/values';
import { locate } from './locate';
import { type Lookup, unchanged } from './lookup';
import { createLookup } from './namespace';
import { versionForCaller } from './per-caller';
import { viewOf } from './views';

export class MemberLookup implements Reader {
  read: Reader['read'] = this.resolve;
  readonly callee = unchanged;
  private readonly whole: Lookup;

  constructor(
    private readonly link: Link,
    private readonly name: string,
    private readonly isCalled: boolean,
  ) {
    this.whole = createLookup(link, null);
  }

  wake(): void {
    this.read = this.resolve;
  }

  private isUntouched(namespace: Bag): boolean {
    const { link, name } = this;
    if (!host().system.isNamespace(namespace) || link.standIn || mockOf(link)) return false;
    const found = locate(link, name);
    if (found.name === null || found.redirected || found.varies || hasPatches(found.binding)) return false;
    const value = namespace[name];
    return (
      viewOf(value) === value && !versionForCaller(link, name, value) && !(this.isCalled && maySeeThis(value))
    );
  }

  private resolve(namespace: unknown): unknown {
    if (!this.link.filled) return this.whole.read(namespace);
    const read = this.isUntouched(namespace as Bag) ? unchanged : (value: unknown) => this.whole.read(value);
    wakeOnChange(this);
    return (this.read = read)(namespace);
  }
}
