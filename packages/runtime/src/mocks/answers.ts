// What a link leads to now: its mock, or the real module.
import { hasCode, isVirtualId } from '@liveseam/protocol';
import { importerBehind } from '../modules/importers';
import { fillLink, idOf } from '../modules/links';
import type { Link } from '../modules/records';
import type { Mock } from './mock';
import { finishNow, importReal } from './produce';
import { realBehind } from './real';
import { mockOf } from './registry';
import { checkLoads } from './stand-in';
import { isNeededByOwnFactory, notReady } from './unfinished';

function realForFactory(link: Link, mock: Mock): unknown {
  try {
    return link.standIn ? realBehind(link) : link.target;
  } catch (error) {
    throw hasCode(error, 'REAL_NOT_LOADED') ? notReady(mock, (error as Error).cause) : error;
  }
}

export function exportsBehind(link: Link, mock = mockOf(link)): unknown {
  if (!mock) return link.standIn ? realBehind(link) : link.target;
  if (!mock.exports && isNeededByOwnFactory(mock) && !isVirtualId(mock.ids[0]))
    return realForFactory(link, mock);
  const { imported, required, converted = imported } = finishNow(mock);
  return link.syntax === 'require' ? required : link.kind === 'require' ? converted : imported;
}

/** Fills the link of an import, and throws what loading its mock should. */
export function fillImported(link: Link, exports: unknown): Link {
  // Ask for the mock even if the host gave the real module, as a bundle does. Asking marks the mock as used.
  const mock = mockOf(fillLink(link, exports));
  // The host may have cached the stand-in of an earlier mock, so this mock's own error has not been thrown yet.
  if (mock && link.standIn && link.kind === 'import') checkLoads(mock, 'import');
  return link;
}

/** Loads the real module behind each stand-in whose mock is gone, in this module and in all that it imports. */
export async function loadRealsBelow(start: Link): Promise<void> {
  const links = new Set([start]);
  for (const link of links) {
    const lacksReal = link.standIn && link.target === undefined && !mockOf(link) && !isVirtualId(idOf(link)!);
    if (lacksReal)
      link.target = (await importReal(idOf(link)!, link.importer.context, link.importer)).exports;
    for (const inner of importerBehind(link.target)?.links.values() ?? []) links.add(inner);
  }
}
