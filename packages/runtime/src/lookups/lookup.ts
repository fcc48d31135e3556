// Answers a read of an imported or exported name.
import type { ExportName } from '@liveseam/protocol';
import { noteRealRead } from '../mocks/load-order';
import { wasAnythingMocked } from '../mocks/registry';
import { wasAnythingPatched, wasApiUsed } from '../modules/changes';
import { importerBehind } from '../modules/importers';
import type { Link } from '../modules/records';
import { isNamespace, isOpenNamespace } from '../modules/shape';
import { hasPatches, patchedValue, showsGetter } from '../patches/stacks';
import { isLeftOut, locate, type Location, realValueAt } from './locate';
import { checkForRunaway, leftOut } from './mock-errors';
import { versionForCaller } from './per-caller';
import { SleepingLookup, unchanged } from './sleeping';
import { viewOf } from './views';

/** Make one with `createLookup`. */
export class Lookup extends SleepingLookup {
  /** It has given the real value at least once. */
  gaveReal = false;

  constructor(
    readonly link: Link,
    readonly name: ExportName,
    /** Passed in, since a namespace reads its members through lookups. */
    private readonly namespaceOf: (link: Link, model?: unknown) => object,
    /** A property read may ask for what was never there; only a name that the real module has is an error. */
    private readonly lenient = link.syntax === 'require',
  ) {
    super(name ?? link.specifier);
  }

  protected namespaceFor(link: Link, value: unknown): object {
    return this.namespaceOf(link, value);
  }

  protected resolve(value: unknown): unknown {
    const { link } = this;
    const api = versionForCaller(link, this.name, value);
    if (api) return api;
    if (!link.filled && link.syntax !== 'own') return value;
    if (this.isUnpatchedValue(value)) return this.giveReal(value);

    const found = locate(link, this.name);
    if (found.name === null && found.link.syntax !== 'require') {
      const namespace = this.namespaceFor(found.link, value);
      if (!found.varies) this.sleep(namespace === value ? unchanged : () => namespace);
      return namespace;
    }
    // Plain reads of these would miss patches and mocks behind their re-exports.
    const isWhole = found.name === null && wasApiUsed() && !found.mock && !hasPatches(found.binding);
    if (isWhole && (isNamespace(found.exports) || importerBehind(found.exports)?.reexports))
      return this.namespaceOf(found.link);

    if (found.mock) checkForRunaway(found.mock);
    const patched = hasPatches(found.binding);
    if (patched && this.hasReadHolder(found) && showsGetter(found.binding!)) return value;
    const real = (): unknown => {
      if (isLeftOut(found) && this.mustExist(found)) throw leftOut(found);
      return found.redirected || (patched && link.syntax === 'import') ? realValueAt(found) : value;
    };
    const answer = patched ? patchedValue(found.binding!, link.syntax === 'own', real) : real();
    const view = viewOf(answer);
    if (patched || found.redirected || found.varies || view !== answer) return view;
    return this.giveReal(value);
  }

  private mustExist({ mock, name }: Location): boolean {
    if (mock!.strict === false) return false;
    return !this.lenient || mock!.exports!.realNames().includes(name!);
  }

  /** Whether the value that compiled code hands over has just been read from the object that holds the binding. */
  private hasReadHolder({ redirected }: Location): boolean {
    const { syntax, kind, exports } = this.link;
    if (syntax !== 'import' || redirected) return false;
    return kind === 'require' ? !isNamespace(exports) : isOpenNamespace(exports);
  }

  /** Spares the search in files that mock nothing. An object may be a namespace, which must be patchable. */
  private isUnpatchedValue(value: unknown): boolean {
    const { exports, standIn } = this.link;
    if (wasAnythingPatched() || wasAnythingMocked() || standIn || this.name === null) return false;
    const isFromUncompiled = isNamespace(exports) && !importerBehind(exports) && !isNamespace(value);
    return typeof value !== 'object' || (isFromUncompiled && this.name === 'default');
  }

  private giveReal(value: unknown): unknown {
    this.gaveReal = true;
    noteRealRead(this.link);
    this.sleep();
    return value;
  }
}
