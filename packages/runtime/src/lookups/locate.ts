// Follows a name through mocks and re-exports to the binding that it stands for.
import { type ExportName, isObject } from '@liveseam/protocol';
import { exportsBehind } from '../mocks/answers';
import type { Mock } from '../mocks/mock';
import { hasMocksInPlace, isMockedInPlace, mockOf } from '../mocks/registry';
import { importerBehind } from '../modules/importers';
import { idOf } from '../modules/links';
import type { Link } from '../modules/records';
import {
  type Binding,
  bindingIn,
  hasExport,
  holderOf,
  isFollowed,
  isNamespace,
  valueIn,
  WHOLE,
} from '../modules/shape';
import { realValue } from '../patches/stacks';

/** Where a name comes from, after mocks and re-exports. */
export interface Location {
  link: Link;
  exports: unknown;
  name: ExportName;
  binding: Binding | undefined;
  /** The mock that `exports` belongs to. */
  mock: Mock | undefined;
  /** The value that compiled code has read is from somewhere else, such as a stand-in, so it must not be used. */
  redirected: boolean;
  /** The answer may differ between async flows, because the module is mocked in place. The lookup must stay awake. */
  varies: boolean;
}

/**
 * Finds the `export *` of a mock that lacks `name`, although the real module has it. Compiled to CommonJS, `export *`
 * copies only the mock's names, so without this the read would give undefined and no error.
 */
function starLeavingOut(stars: Link[], name: string, seen = new Set<Link>()): Link | undefined {
  return stars.find((star) => {
    if (seen.has(star)) return false;
    seen.add(star);
    const mock = star.filled ? mockOf(star) : undefined;
    if (mock) return mock.exports?.realNames().includes(name);
    return starLeavingOut(importerBehind(star.target)?.reexports?.stars ?? [], name, seen);
  });
}

/** If `name` is a re-export, the link and the name that it comes from. */
function nextHop(exports: unknown, name: string): [Link, ExportName] | undefined {
  const reexports = importerBehind(holderOf(exports))?.reexports;
  if (!reexports || reexports.own.has(name)) return undefined;
  const named = reexports.named.get(name);
  if (named || name === 'default') return named;
  const stars = reexports.stars.filter(
    (star) => star.filled && isObject(star.exports) && name in star.exports,
  );
  // `export *` can lead in a circle, so prefer a module that has no `export *` of its own.
  const star =
    stars.find(({ target }) => !importerBehind(target)?.reexports?.stars.length) ??
    stars[0] ??
    starLeavingOut(reexports.stars, name);
  return star && [star, name];
}

export function locate(start: Link, startName: ExportName): Location {
  const at = { link: start, name: startName, redirected: false, varies: false } as Location;
  const seen: [Link, ExportName][] = [];
  for (;;) {
    const { link, name } = at;
    // A module reads its own exports by plain key, as after `require`: its `default` never means the whole module.
    const syntax = link.syntax === 'own' ? 'require' : link.syntax;
    at.varies ||= hasMocksInPlace() && link.syntax !== 'own' && isMockedInPlace(idOf(link)!);
    if (name === null && syntax === 'import') return at;
    at.mock = mockOf(link);
    at.redirected ||= link.standIn || at.mock !== undefined;
    at.exports = exportsBehind(link, at.mock);
    const hop = name === null ? undefined : nextHop(at.exports, name);
    if (!hop || seen.some(([each, its]) => each === hop[0] && its === hop[1])) {
      at.binding = bindingIn(at.exports, name, syntax);
      at.redirected ||= isNamespace(at.exports) && isFollowed(at.binding!.holder);
      return at;
    }
    seen.push(hop);
    [at.link, at.name] = hop;
    at.redirected ||= at.link.isDeferred;
  }
}

/** Whether the name leads to a mock that does not export it. */
export const isLeftOut = ({ mock, name, exports, link }: Location): boolean =>
  mock?.exports !== undefined && name !== null && !hasExport(exports, name, link.syntax);

/** The value without patches. */
export function realValueAt({ exports, name, link, binding }: Location): unknown {
  const plain = (): unknown => valueIn(exports, name, link.syntax);
  return binding && binding.key !== WHOLE ? realValue(binding, plain) : plain();
}
