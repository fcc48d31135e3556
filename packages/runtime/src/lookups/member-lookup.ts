// Answers the read of `ns` in `ns.name`. Our namespace may be a proxy, which is a hundred times slower than the host's
// own object. So this gives the host's object whenever the members that the code reads are the same on both.
import type { ExportName } from '@liveseam/protocol';
import { host } from '../host/current';
import { mockOf } from '../mocks/registry';
import type { Link } from '../modules/records';
import { isNamespace } from '../modules/shape';
import { hasPatches } from '../patches/stacks';
import { maySeeThis } from '../support/function-code';
import { type Bag, holds, isFlaggedEsModule } from '../support/values';
import { locate } from './locate';
import { Lookup } from './lookup';
import { namespaceOf } from './namespace';
import { versionForCaller } from './per-caller';
import { viewOf } from './views';
import { noteImportedName } from './watching';

/** Whether the runner spies on the getter, as `vi.spyOn(ns, 'x', 'get')` does. That spy would record our read. */
const hasSpiedGetter = (namespace: Bag, key: string): boolean =>
  'mock' in (Object.getOwnPropertyDescriptor(namespace, key)?.get ?? {});

/** Whether `key` is the same on the host's object as on ours. A call also passes the object as `this`. */
function isUntouched(link: Link, key: string, isCalled: boolean): boolean {
  const found = locate(link, key);
  if (found.name === null || found.redirected || found.varies || hasPatches(found.binding)) return false;
  const namespace = link.exports as Bag;
  // A read throws while the export is in its temporal dead zone. The caller may be after another member.
  return holds(() => {
    if (hasSpiedGetter(namespace, key)) return false;
    const value = namespace[key];
    return viewOf(value) === value && !versionForCaller(link, key, value) && !(isCalled && maySeeThis(value));
  });
}

export class MemberLookup extends Lookup {
  constructor(
    link: Link,
    name: ExportName,
    private readonly keysRead: string[],
    private readonly keysCalled: string[],
  ) {
    super(link, name, namespaceOf);
    noteImportedName(link, name);
  }

  private areUntouched(link: Link, value: unknown): boolean {
    if (value !== link.exports || link.standIn || mockOf(link)) return false;
    if (!this.keysRead.every((key) => isUntouched(link, key, false))) return false;
    return this.keysCalled.every((key) => isUntouched(link, key, true));
  }

  protected override namespaceFor(link: Link, value: unknown): object {
    if (host().system.isNamespace(value) && this.areUntouched(link, value)) return value as object;
    const namespace = super.namespaceFor(link, value);
    // This is no native namespace, so its getters may have side effects. Check it only if the code reads a single
    // member, because that getter is about to run anyway.
    const isOneMember = this.keysRead.length + this.keysCalled.length === 1;
    const mayTry = namespace !== value && isOneMember && (isNamespace(value) || isFlaggedEsModule(value));
    return mayTry && this.areUntouched(link, value) ? (value as object) : namespace;
  }
}
