// Answers a read of an imported or exported name, with the mock's value, the topmost patch or the real value.
import { type ExportName, isObject } from '@liveseam/protocol';
import { noteRealRead } from '../mocks/load-order';
import { isAccessor } from '../mocks/partial';
import { notePatchUsed } from '../mocks/plan-copies';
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
  /** Whether it has given the real value at least once. In a bundle, that shows that a mock came too late. */
  gaveReal = false;

  constructor(
    readonly link: Link,
    readonly name: ExportName,
    /** It is a parameter to avoid an import cycle: a namespace reads its members through lookups. */
    private readonly namespaceOf: (link: Link, model?: unknown) => object,
    /**
     * Set for a property read such as `ns.x`, which may test for a name that never existed. A name that the mock lacks
     * is then an error only if the real module has it.
     */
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
    // For `require()` of an ES module or of a file with re-exports, give a namespace. A plain read of the exports would
    // miss the patches and mocks that lie behind a re-export.
    const isWhole = found.name === null && wasApiUsed() && !found.mock && !hasPatches(found.binding);
    if (isWhole && (isNamespace(found.exports) || importerBehind(found.exports)?.reexports))
      return this.namespaceOf(found.link);

    if (found.mock) checkForRunaway(found.mock);
    const patched = hasPatches(found.binding);
    if (patched) notePatchUsed(found.binding!);
    if (patched && this.hasReadHolder(found) && showsGetter(found.binding!)) return value;
    const real = (): unknown => {
      if (isLeftOut(found) && this.mustExist(found)) throw leftOut(found);
      if (this.isFromThisMock(found)) return value;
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

  /**
   * Whether compiled code took its value from this very mock, as in `const { query } = require('./db')`. As with a real
   * module, a later assignment to the mock does not change that variable. Getters and partial mocks stay live.
   */
  private isFromThisMock({ mock, link, name, exports }: Location): boolean {
    if (link !== this.link || link.syntax !== 'require' || link.exports !== exports || !mock) return false;
    const isLive = mock.recipe.kind === 'factory' && mock.recipe.follows !== undefined;
    return name !== null && !isLive && isObject(exports) && !isAccessor(exports, name);
  }

  /**
   * Whether compiled code got its value by reading the patched object itself. If so, a getter spy there has run
   * already, and must not record the same read again.
   */
  private hasReadHolder({ redirected }: Location): boolean {
    const { syntax, kind, exports } = this.link;
    if (syntax !== 'import' || redirected) return false;
    return kind === 'require' ? !isNamespace(exports) : isOpenNamespace(exports);
  }

  /**
   * A shortcut for as long as nothing is mocked or patched. It leaves out most objects, because an object may be a
   * namespace (`export * as ns`), and the reader must get one that `spyOn` can recognise later.
   */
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
